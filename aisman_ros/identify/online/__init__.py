"""Learns the steering of own ship while under way."""
