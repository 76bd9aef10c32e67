"""Writing a staged load into a database: checked against the store first, and safe to repeat."""
