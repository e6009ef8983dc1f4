"""Values with error estimates: limits, sums and predictions."""
