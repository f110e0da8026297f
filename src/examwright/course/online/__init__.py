"""An exam sat in a browser: its times, and each student's answers."""
