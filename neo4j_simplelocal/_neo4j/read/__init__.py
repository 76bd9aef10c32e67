"""One run's reading of its neighbourhood, and of as much of the graph's volume as it needs."""
