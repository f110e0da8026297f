"""The formula language: units, parsing, evaluation and typesetting."""
