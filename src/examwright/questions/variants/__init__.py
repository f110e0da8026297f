"""The randomiser, and the variants that it gives each student."""
