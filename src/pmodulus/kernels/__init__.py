"""Numba kernels. They see only arrays and numbers, and never hold the interpreter lock."""
