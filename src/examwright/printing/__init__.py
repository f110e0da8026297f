"""HTML documents with slots, printed to PDF. See docs/printing.md."""

from examwright.printing.job import Printed, print_documents, print_html
from examwright.printing.system import check_printing

__all__ = ["Printed", "check_printing", "print_documents", "print_html"]
