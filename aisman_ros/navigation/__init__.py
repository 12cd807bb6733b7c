"""Own position, course, heading and current: the choice of source and the cross-checks."""
