"""XML from strangers, piece by piece: no entities, no addresses, bounded depth."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from calc.basics.errors import InputError
from noiseapp.fileio.limits import MAX_XML_DEPTH, MAX_XML_ELEMENTS
from noiseapp.fileio.text import decode_text


def walk(content: bytes, whole: tuple[str, ...]) -> Iterator[tuple[Element, list[Element]]]:
    """Each outermost element named in `whole`, complete, with its ancestors. Tags lose their namespace.

    An element is emptied after its turn, so a large file needs little memory.
    """
    # Editors change the encoding and leave the declaration as it was.
    text = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda match: "\n" * match[0].count("\n"), decode_text(content))
    source = io.BytesIO(text.encode(errors="replace"))
    del text
    path: list[Element] = []
    open_wholes = held = 0
    try:
        for event, element in iterparse(source, events=("start", "end")):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2]
                path.append(element)
                open_wholes += element.tag in whole
                held += 1
                if len(path) > MAX_XML_DEPTH or held > MAX_XML_ELEMENTS:
                    raise InputError("Die XML-Datei ist zu tief verschachtelt oder hat zu viele Elemente.")
                continue
            path.pop()
            open_wholes -= element.tag in whole
            if element.tag in whole and not open_wholes:
                yield element, path
                held -= sum(1 for _ in element.iter()) - 1
                element.clear()
    except ParseError as error:
        line = error.position[0]
        raise InputError(f"Die XML-Datei ist in Zeile {line} fehlerhaft oder unvollständig.") from None
    except DefusedXmlException:
        raise InputError("Die XML-Datei definiert Entitäten. Solche Dateien werden nicht gelesen.") from None


def attribute(element: Element, name: str) -> str | None:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), None)
