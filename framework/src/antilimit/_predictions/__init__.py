"""The next coefficients of one series: back-tests, the error and the choice."""
