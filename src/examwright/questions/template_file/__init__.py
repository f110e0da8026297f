"""A template's TOML file, read and compiled into a `Template`."""
