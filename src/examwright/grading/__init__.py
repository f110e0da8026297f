"""Reading typed answers, marking them, and statistics."""
