"""What the numba kernels share: compile options and vector operations."""
