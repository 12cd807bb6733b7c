"""Steering indices of own ship, of sea trials and of targets."""
