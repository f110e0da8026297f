"""An instructor's work in the browser: plans, uploads, long jobs and their files."""
