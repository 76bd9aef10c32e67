"""Formats that declare nodes and edges, each with named attributes."""
