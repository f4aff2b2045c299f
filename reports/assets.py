"""Where templates, static files and examples are: in a checkout or in the installed wheel."""

from pathlib import Path

_BESIDE_THE_PACKAGES = Path(__file__).resolve().parents[1]
_INSTALLED = _BESIDE_THE_PACKAGES / "noiseapp_assets"
_ROOT = _INSTALLED if _INSTALLED.is_dir() else _BESIDE_THE_PACKAGES

TEMPLATES_DIR = _ROOT / "templates"
STATIC_DIR = _ROOT / "static"
EXAMPLES_DIR = _ROOT / "examples"
USER_GUIDE_DIR = _ROOT / "docs" / "handbuch"
