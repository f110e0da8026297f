"""The drill pages: a learner's own, and the instructor's view of the class."""
