"""A question bank and autograded exam generator."""

__version__ = "1.0.0"
