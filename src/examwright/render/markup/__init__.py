"""Questions and their solutions as HTML or plain text, for PDFs, web pages and exports alike."""

from examwright.render.markup.single_variant import (
    ShownPart,
    ShownQuestion,
    ShownSolution,
    ShownStep,
    check_markup,
    markup_css,
    show_givens,
    show_markdown,
    show_question,
    show_solution,
)

__all__ = [
    "ShownPart",
    "ShownQuestion",
    "ShownSolution",
    "ShownStep",
    "check_markup",
    "markup_css",
    "show_givens",
    "show_markdown",
    "show_question",
    "show_solution",
]
