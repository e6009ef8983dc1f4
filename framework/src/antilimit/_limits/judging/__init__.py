"""Evidence, checks, the error, the choice and the status. Nothing here runs a method.

Thresholds without a stated derivation were set by trial on the seeded families of the catalogue.
"""
