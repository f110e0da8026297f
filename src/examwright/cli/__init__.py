"""The command line: read the request, call one use case, show the result."""
