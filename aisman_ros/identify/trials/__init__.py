"""K and T from sea trials: finding the manoeuvres, the methods, and the IMO criteria."""
