"""The public calls: arguments in, result and warning out."""
