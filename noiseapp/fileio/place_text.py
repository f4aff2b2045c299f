"""Both coordinates in one piece of text, such as "32U 412345 5712345"."""

import re

_LONGEST = 200
_SEPARATORS = (
    r"\s*[\t;/|]\s*",
    r"(?<=[\d\"″”'′°][NS])[\s,]*(?=[EOW]? ?\d)|(?<= [NS])[\s,]+(?=[EOW]? ?\d{1,3}\b)",
    r"[\s,]+(?=[EOW]:? ?\d)(?!.*\d ?N$)",
    r"[\s,]+(?=[NH]:? ?\d)",
    r"(?<=\d[EO])[\s,]+|(?<=[\dm] [EO])[\s,]+|(?<=\dm[EO])[\s,]+",
    r",?\s+(?=\d+(?:[.,]\d+)? ?°)",
    r"(?<!^3[23])(?<!^3[23][NUT])(?<!^3[23] [NUT]),?\s+",
    r",?\s+",
    r",(?=\d+\.\d+$)",
)
"""What may stand between two coordinates, the surest first. Degrees and minutes have spaces of their own."""


def split_place(text: str) -> tuple[str, str] | None:
    if len(text) > _LONGEST:
        return None
    if wkt := re.fullmatch(r"(?i)POINT ?\((.*)\)", text):
        text = wkt[1].strip()
    for separator in _SEPARATORS:
        parts = re.split(separator, text)
        if len(parts) == 2 and all(re.search(r"\d", part) for part in parts):
            return parts[0], parts[1]
    return None
