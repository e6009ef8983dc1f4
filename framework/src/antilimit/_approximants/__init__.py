"""`approximant`: a power series as a rational function of z."""
