"""All that touches WeasyPrint, which lays out the page while its lines of text are set here.

WeasyPrint has no public way to hand over line layout, so `hooks` wraps a few of its functions.
That is why pyproject.toml allows only one major version of it, and why `compatibility` lists and
checks every private part that is used here.
"""
