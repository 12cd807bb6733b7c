"""Sea trials from tables, logs and bags."""
