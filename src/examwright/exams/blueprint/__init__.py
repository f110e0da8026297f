"""A blueprint: the file that describes an exam."""
