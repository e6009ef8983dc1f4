"""Iterations x → g(x) of vectors: where to go next, and how far the fixed point still is."""
