"""The --encoding option of the commands that read a table."""

import click

encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The code page of a text file that is not UTF-8, such as cp1250. It is guessed otherwise.",
)
