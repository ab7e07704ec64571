"""Kernels, filter text, plans and the CPU resizer. NumPy only."""
