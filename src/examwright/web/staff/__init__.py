"""The instructor's pages, under /staff. Each module here that has `pages` is registered."""

import importlib
import pkgutil

_MODULES = (importlib.import_module(f"{__name__}.{x.name}") for x in pkgutil.iter_modules(__path__))

BLUEPRINTS = tuple(module.pages for module in _MODULES if hasattr(module, "pages"))
