"""Where the bank, the blueprints and the migrations are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

TEMPLATES = _ROOT / "question_templates"
BLUEPRINTS = _ROOT / "blueprints"
MIGRATIONS = _ROOT / "migrations"
