"""JSON as people save it: any Unicode encoding or Windows-1252, with bounded size and depth."""

import json
from typing import Any

from calc.basics.errors import InputError
from calc.basics.limits import MAX_JSON_DEPTH, MAX_PROJECT_BYTES

_TOO_DEEP = f"Die Daten sind tiefer als {MAX_JSON_DEPTH} Ebenen verschachtelt."


def read_json(content: bytes | str) -> Any:
    if len(content) > MAX_PROJECT_BYTES:
        raise InputError(f"Die Datei ist größer als {MAX_PROJECT_BYTES // 2**20} MB.")
    text = (content if isinstance(content, str) else _decode(content)).lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError("Die Datei ist leer.")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeated_keys)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except json.JSONDecodeError as error:
        near = " ".join(text[max(0, error.pos - 25) : error.pos + 15].split())
        raise InputError(
            f"Kein gültiges JSON in Zeile {error.lineno}, Spalte {error.colno}, bei {near!r}."
        ) from None
    except ValueError:
        raise InputError("Kein gültiges JSON: Eine Zahl hat zu viele Stellen.") from None
    _check_depth(data)
    return data


def _decode(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        # Read as Windows-1252, the umlauts of a damaged UTF-8 file would turn to nonsense without a word.
        if error.encoding == "utf-8" and not content.decode(errors="ignore").isascii():
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"Die Datei mischt Zeichensätze: Zeile {line} ist kein UTF-8. Speichern Sie sie als UTF-8."
            ) from None
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError("Die Datei ist keine Textdatei. Erwartet wird JSON in UTF-8.") from None


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            owner = f" bei {result['id']!r}" if isinstance(result.get("id"), str) else ""
            raise InputError(f"Der Schlüssel {key[:60]!r} steht{owner} zweimal.")
        result[key] = value
    return result


def _check_depth(data: Any) -> None:
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(MAX_JSON_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    if level:
        raise InputError(_TOO_DEEP)
