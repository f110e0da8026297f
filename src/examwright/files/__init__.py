"""Reading and writing text and TOML files, and finding the bundled ones."""
