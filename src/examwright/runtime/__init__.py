"""Settings of the interpreter that only save time."""
