"""WeasyPrint sets text with Pango, a system library that pip cannot install."""

import io
from contextlib import redirect_stdout
from functools import cache
from importlib import import_module

from calc.basics.errors import InputError


@cache
def require_pango() -> None:
    try:
        # WeasyPrint prints English advice of its own before it raises.
        with redirect_stdout(io.StringIO()):
            import_module("weasyprint")
    except OSError as error:
        if "cannot load library" not in str(error):
            raise
        raise InputError(
            "Für PDF-Dateien fehlt die Systembibliothek Pango. Unter Debian und Ubuntu installiert sie "
            "„apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0“, unter macOS "
            "„brew install pango“. DOCX und XLSX brauchen sie nicht."
        ) from error
