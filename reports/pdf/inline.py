"""A document's strings as HTML."""

import re
from html import escape

from reports.glyphs import printable
from reports.text import spans

# Kept together by markup, not by a no-break space, so that a search for "§ 16b" finds it.
_UNBREAKABLE = re.compile(
    r"(?:§|\bNr\.|\bAbs\.|\bTabelle|\bAbbildung|\bKapitel|\bAnhang|\bAbschnitt) \d[\d.]*"
    r"|\d[\d,.]* (?:dB|kW|kHz|Hz|km|m|h|°C|%|Uhr)(?!\w)|\bTA Lärm|\bDIN(?: ISO)? \d[\d-]*"
)


def inline(text: str, tie: bool = True) -> str:
    """Without `tie`, a line may break between any two words, as a table's widths assume."""
    pieces = []
    for span in spans(text):
        html = escape(printable(span.text), quote=False).replace("\n", "<br>")
        html = _UNBREAKABLE.sub(r"<span class=nowrap>\g<0></span>", html) if tie else html
        html = f"<sub>{html}</sub>" if span.subscript else html
        pieces.append(f"<b>{html}</b>" if span.bold else html)
    return "".join(pieces)
