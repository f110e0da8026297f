"""An author's text, filled in with a variant's values."""
