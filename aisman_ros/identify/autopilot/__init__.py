"""Learns how own ship's autopilot turns, from ordinary alterations of course."""
