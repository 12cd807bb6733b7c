"""S-57 cells, GeoJSON, the world coastline, and the record of a chart for a display."""
