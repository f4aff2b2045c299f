"""Text of a document: plain strings that can carry subscripts, bold type and cross-references.

The marks are control characters, which a project file cannot contain. So a user's text can go into any
f-string here and still stays text.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

_SUBSCRIPT, _END_SUBSCRIPT, _BOLD, _END_BOLD, _REFERENCE, _END_REFERENCE = "\x01\x02\x03\x04\x05\x06"
_REFERENCES = re.compile(f"{_REFERENCE}([^{_END_REFERENCE}]*){_END_REFERENCE}")
_STYLE_MARKS = re.compile(f"([{_SUBSCRIPT}{_END_SUBSCRIPT}{_BOLD}{_END_BOLD}])")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_INDEX = re.compile(r"_(?:\{([^}]*)\}|([^\W_]+(?:,[^\W_]+)*))")
_NUMBER_WORDS = ("zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun", "zehn", "elf", "zwölf")


@dataclass(frozen=True)
class Span:
    text: str
    subscript: bool = False
    bold: bool = False


def symbols(formula: str) -> str:
    """`formula` with "L_WA" and "L_{WA}" set as real subscripts. Not for a user's text."""
    return _INDEX.sub(lambda match: f"{_SUBSCRIPT}{match[1] or match[2]}{_END_SUBSCRIPT}", formula)


def bold(text: str) -> str:
    return f"{_BOLD}{text}{_END_BOLD}"


def ref(key: str) -> str:
    """Stands for the label of the table, figure, chapter or source with that key."""
    return f"{_REFERENCE}{key}{_END_REFERENCE}"


def referenced_keys(text: str) -> list[str]:
    return _REFERENCES.findall(text)


def split_at_references(text: str) -> list[str]:
    """Text and keys in turn, starting with text."""
    return _REFERENCES.split(text)


def resolved(text: str, labels: Mapping[str, str]) -> str:
    return _REFERENCES.sub(lambda match: labels.get(match[1], match[1]), text)


def spans(text: str) -> Iterator[Span]:
    subscript = is_bold = False
    for piece in _STYLE_MARKS.split(text):
        if piece in (_SUBSCRIPT, _END_SUBSCRIPT):
            subscript = piece == _SUBSCRIPT
        elif piece in (_BOLD, _END_BOLD):
            is_bold = piece == _BOLD
        elif piece:
            yield Span(_UNPRINTABLE.sub("", piece), subscript, is_bold)


def unmarked(text: str) -> str:
    return _UNPRINTABLE.sub("", text)


def one_line(text: str) -> str:
    return " ".join(text.split())


def shortened(text: str, most: int) -> str:
    text = one_line(text)
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def counted(count: int, singular: str, plural: str, *, one: str = "eine") -> str:
    """As in "eine Anlage", "drei Anlagen" and "19 Anlagen". `one` is the declined article."""
    if count == 1:
        return f"{one} {singular}"
    return f"{_NUMBER_WORDS[count - 2] if 2 <= count <= 12 else count} {plural}"


def joined(items: Iterable[str], word: str = "und") -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {word} {last}" if first else last


def by_number(items: Sequence[object], singular: str, plural: str) -> str:
    return singular if len(items) == 1 else plural


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
