"""What a filter is: kernels, parameters, conventions, chains and their text. NumPy only."""
