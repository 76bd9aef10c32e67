"""The numerical core: arrays in, arrays out, no I/O. Private."""
