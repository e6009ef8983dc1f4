"""`table`, `remainder_table` and `term_table`: whole lattices."""

from antilimit._tables.table import Table

__all__ = ["Table"]  # pickles of format 1 look for it here
