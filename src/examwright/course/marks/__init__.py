"""The use cases after an exam is sat: grading, marking by hand, regrading, results and reports."""
