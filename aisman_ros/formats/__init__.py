"""Readers and writers: NMEA, CSV, bags, JSON records and stored files."""
