"""The browser pages: read the request, call one use case, show the result."""
