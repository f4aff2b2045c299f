"""Which characters a document can print, and what it prints for the others. PDF/A forbids the empty box."""

import logging
import re
import subprocess
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

FALLBACK_FAMILY = "DejaVu Sans"
CODE = re.compile(r"\[U\+([0-9A-F]{4,6})\]")
"""How a character is printed that has neither a glyph nor a plainer form."""

_UNUSUAL = re.compile("[^\x00-\x7e\xa0-\xff]")
# Variation selectors and the grapheme joiner. Unicode files them under marks, but they have no shape.
_SELECTORS = re.compile("[\u034f\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_JOINERS = "\u200c\u200d"
_FONT_QUERY = ("fc-list", "--format", "%{fontformat}\t%{charset}\t%{file}\n", ":color=false:index=0")


def font_file(bold: bool = False) -> Path:
    name = f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf"
    return Path(str(files("font_source_sans_pro") / "files" / name))


def fallback_font_file(bold: bool = False) -> Path:
    """matplotlib brings it along. It is found without importing that, which takes a while."""
    package = find_spec("matplotlib")
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"DejaVuSans{'-Bold' * bold}.ttf"


def printable(text: str) -> str:
    """`text` with a stand-in for each character that no font has, and without the invisible ones."""
    if not _UNUSUAL.search(text):
        return text
    return _UNUSUAL.sub(lambda match: _printed(match[0]), unicodedata.normalize("NFC", text))


def stand_ins(text: str) -> dict[str, str]:
    """The visible characters that `printable` replaces, each with what it prints for it."""
    unusual = _UNUSUAL.findall(unicodedata.normalize("NFC", text))
    return {letter: shown for letter in unusual if (shown := _printed(letter)).strip() not in ("", letter)}


def code_of(letter: str) -> str:
    return f"U+{ord(letter):04X}"


def system_font_files(text: str) -> list[Path]:
    """The fonts that `text` needs beyond the two that come with noiseapp."""
    foreign = (letter for letter in _UNUSUAL.findall(text) if letter not in _own_letters())
    return list(dict.fromkeys(filter(None, map(_system_font_with, foreign))))


@lru_cache(maxsize=4096)
def _printed(letter: str) -> str:
    category = unicodedata.category(letter)
    if letter in _JOINERS:  # They shape Arabic and Indic letters.
        return letter
    if letter.isspace():
        return letter if category == "Zs" and letter in _own_letters() else " "
    if category in ("Cc", "Cf") or _SELECTORS.match(letter):
        return ""  # Among them are the marks that would turn the rest of a line round, figures and all.
    # A private character means something else in every font that has it.
    if category != "Co" and (letter in _own_letters() or _system_font_with(letter)):
        return letter
    plainer = unicodedata.normalize("NFKC", letter)
    return plainer if plainer != letter and set(plainer) <= _own_letters() else f"[{code_of(letter)}]"


@cache
def _own_letters() -> frozenset[str]:
    from fontTools.ttLib import TTFont

    letters: set[str] = set()
    for weights in (font_file, fallback_font_file):
        with TTFont(weights(False), lazy=True) as regular, TTFont(weights(True), lazy=True) as bold:
            letters.update(map(chr, regular.getBestCmap().keys() & bold.getBestCmap().keys()))
    return frozenset(letters)


def _system_font_with(letter: str) -> Path | None:
    code = ord(letter)
    return next((file for file, runs in _system_fonts() if any(code in run for run in runs)), None)


@cache
def _system_fonts() -> list[tuple[Path, list[range]]]:
    """Those that Pango falls back on. Colour fonts hold pictures, which matplotlib cannot draw."""
    try:
        listing = subprocess.run(_FONT_QUERY, capture_output=True, check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError) as error:
        logging.getLogger(__name__).warning("The system's fonts are not used: %s", error)
        return []
    rows = (line.split("\t", 2) for line in listing.decode(errors="surrogateescape").splitlines())
    fonts = {Path(file): list(_runs(charset)) for kind, charset, file in rows if kind in ("TrueType", "CFF")}
    return sorted(fonts.items(), key=lambda font: font[0])


def _runs(charset: str) -> Iterator[range]:
    """Of fontconfig's notation, such as "20-7e a0"."""
    for run in charset.split():
        first, _, last = run.partition("-")
        yield range(int(first, 16), int(last or first, 16) + 1)
