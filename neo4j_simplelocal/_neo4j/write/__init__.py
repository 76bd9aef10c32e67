"""Changing the database: labels with their records, and loaded graphs."""
