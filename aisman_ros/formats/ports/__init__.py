"""Serial ports, sockets and files that carry NMEA."""
