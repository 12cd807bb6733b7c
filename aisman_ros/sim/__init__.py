"""Simulated ships and sensors, with dynamics that the estimators do not assume."""
