"""The arithmetics, which know nothing of methods or users."""
