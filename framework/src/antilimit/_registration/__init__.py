"""`register`, `sweep` and `from_function`: users' own methods, without a package."""
