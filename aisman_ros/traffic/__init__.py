"""Tracks of other ships, their closest approach and their COLREG roles."""
