"""K and T of other ships, from AIS alone."""
