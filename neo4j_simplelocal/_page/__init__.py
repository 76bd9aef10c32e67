"""The page, the notebook's card, hints, and the next run's calls."""
