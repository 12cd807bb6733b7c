"""JSON Schemas of the public records."""
