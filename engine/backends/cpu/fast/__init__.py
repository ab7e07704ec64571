"""The `fast` extra: the same plans, in code that Numba compiles."""
