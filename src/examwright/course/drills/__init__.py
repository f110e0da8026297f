"""Drills and practice sets: the one engine behind the terminal, the browser and the PDF."""
