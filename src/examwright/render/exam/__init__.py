"""An issued exam in print: papers, schemes, the key and the specification."""

from examwright.render.exam.key import print_key
from examwright.render.exam.papers import print_papers, print_schemes
from examwright.render.exam.specification import print_specification
from examwright.render.pages import check_layouts

__all__ = ["check_layouts", "print_key", "print_papers", "print_schemes", "print_specification"]
