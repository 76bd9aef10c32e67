"""Showing a community: a page, a notebook display, and CSV."""
