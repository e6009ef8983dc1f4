"""Number types: what users bring, what the recursions run on, and what is returned."""
