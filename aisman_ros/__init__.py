"""Learns how ships turn and advises rudder for COLREG manoeuvres. Advisory only."""

__version__ = "0.1.0"
