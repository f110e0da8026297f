"""What `bank check` tries on a template."""
