"""HTML documents with slots, printed to PDF. See docs/printing.md."""

from examwright.printing.job import PrintResult, print_documents, print_html
from examwright.printing.system import check_printing

__all__ = ["PrintResult", "check_printing", "print_documents", "print_html"]
