"""The pages, the notebook's cards, hints, and the next run's calls."""
