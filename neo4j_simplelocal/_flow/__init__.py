"""The region read so far and the numba kernels: arrays in, arrays out, no I/O."""
