"""Many series side by side: blocks of NumPy arrays, and compiled kernels."""
