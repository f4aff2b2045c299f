"""Text as German offices save it."""

import codecs
import re
import unicodedata
from contextlib import suppress

from calc.basics.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows, DOS and the classic Mac put the umlauts in different places, which tells them apart.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_GERMAN = re.compile("[äöüß]|(?<![a-z])[ÄÖÜ]|(?<=[0-9])[°\xa0]|(?<=m)[²³]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_UTF8_AS_CP1252 = re.compile("Ã[¤¶¼Ÿ„–œ©]|Â[°²\xa0]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad\ud800-\udfff]")


def decode_text(content: bytes) -> str:
    """`content` in composed Unicode with plain line feeds, whatever wrote it."""
    text = _decode(content).rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError("Die Datei ist keine Textdatei oder ist beschädigt.")
    text = _UTF8_AS_CP1252.sub(lambda match: match[0].encode("cp1252").decode(), text)
    text = re.sub("\r\r\n|\r\n?", "\n", text.removeprefix("ï»¿").replace("\ufeff", ""))
    return unicodedata.normalize("NFC", text)


def _decode(content: bytes) -> str:
    if wide := _wide_encoding(content):
        try:
            return content.decode(wide)
        except UnicodeDecodeError:
            raise InputError(f"Die Textdatei ({wide.upper()}) ist beschädigt oder unvollständig.") from None
    with suppress(UnicodeDecodeError):
        return content.decode()
    readings = [content.decode(page, errors="replace") for page in _CODE_PAGES]
    # Lines in a code page may have been added to a file in UTF-8.
    mixed = content.decode(errors="surrogateescape")
    readings.append(_STRAY_BYTES.sub(_as_cp1252, mixed))
    return max(readings, key=lambda reading: len(_GERMAN.findall(reading)))


def _as_cp1252(match: re.Match[str]) -> str:
    return match[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and 0 not in others:
            return encoding
    return None


def tidy(text: str) -> str:
    """One line, with single plain spaces and nothing invisible."""
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def simplified(text: str) -> str:
    """Lower-case words in which "Höhe", "Hoehe" and "HOHE" are the same."""
    spaced = re.sub("(?<=[a-zäöü]{2})(?=[A-ZÄÖÜ])", " ", tidy(text))
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall("[a-z]+|[0-9]+", re.sub("(?<=[aou])e", "", letters)))


def quoted(value: object, most: int = 60) -> str:
    """A user's text inside a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[: most + 1])
    return f"„{text if len(text) <= most else text[: most - 1] + '…'}“"
