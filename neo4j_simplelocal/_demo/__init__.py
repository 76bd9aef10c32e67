"""The graphs that the demo loads."""
