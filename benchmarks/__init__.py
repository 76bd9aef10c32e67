"""Benchmarks: each target is a ratio of two times or sizes measured side by side in one run."""
