"""The limit of one sequence: candidates, their checks, the error and the choice."""
