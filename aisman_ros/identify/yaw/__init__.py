"""The estimator of the steering model, shared by the online learner and the fit to sea trials."""
