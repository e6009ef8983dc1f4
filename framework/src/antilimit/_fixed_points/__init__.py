"""`fixed_point` and `Mixer`: iterations x → g(x) of numbers and vectors."""
