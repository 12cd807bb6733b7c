"""NMEA 0183 and the AIS messages inside it."""
