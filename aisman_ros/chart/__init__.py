"""Land, depth, traffic lanes and the route."""
