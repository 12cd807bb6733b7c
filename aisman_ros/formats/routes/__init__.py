"""Route files: RTZ, RTZP and GPX."""
