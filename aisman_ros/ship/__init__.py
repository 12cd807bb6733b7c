"""Own ship's basics: steering dynamics, priors, sensors, units and geodesy."""
