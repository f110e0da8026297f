"""Plain text that every layer uses: plurals, and slots for each student's values."""
