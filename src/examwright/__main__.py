"""Lets `python -m examwright` stand in for the command."""

from examwright.cli.main import main

if __name__ == "__main__":
    main()
