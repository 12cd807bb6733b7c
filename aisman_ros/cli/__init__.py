"""The aisman command."""
