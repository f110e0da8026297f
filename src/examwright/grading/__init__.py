"""The answer parser, the autograder, totals and statistics."""
