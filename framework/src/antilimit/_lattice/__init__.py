"""The runner behind every transformation, and the recursions that it runs."""
