"""Rows of fields, from text, a sheet or JSON: what kind of table they are, and which columns mean what."""
