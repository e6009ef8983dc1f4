"""`asymptotics`: the singularities that set how the coefficients grow."""
