"""A question bank and autograded exam generator.

The names in `__all__` are the public API, which docs/python.md describes. The rest is private.
"""

from typing import TYPE_CHECKING

from examwright.errors import UserError

if TYPE_CHECKING:
    from examwright.api import build, grade, key, results, solve, variants

__version__ = "1.0.0"
__all__ = ["UserError", "__version__", "build", "grade", "key", "results", "solve", "variants"]


def __getattr__(name: str) -> object:
    """A function of the API, loaded on first use so that `examwright --help` stays instant."""
    if name not in __all__:
        raise AttributeError(f"module 'examwright' has no attribute '{name}'")
    from examwright import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
