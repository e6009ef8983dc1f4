"""`limit`, `sum_series`, `product` and `Accelerator`: lists, functions, batches and ranges."""
