"""The OpenGL 3.3 core renderer. Off screen, row 0 is the top one, as it is in NumPy."""
