"""Compare methods on series, with or without known answers."""
