"""Manoeuvring area and the risk of leaving a channel."""
