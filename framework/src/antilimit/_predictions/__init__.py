"""`predict` and `asymptotics`: the next coefficients, and how they grow."""
