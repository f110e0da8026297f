"""What the server does: signing in, and sitting an exam in a browser."""
