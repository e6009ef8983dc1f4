"""What the user brought, read once, and its perturbed copies."""
