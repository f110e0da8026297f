"""Long jobs, such as a build, that the server runs in the background."""
