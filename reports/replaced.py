"""Tells the author and the reader which characters a PDF prints as something else."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Mapping

from calc.basics.errors import Problem
from calc.project import Project
from reports.document import Document, EmbeddedFile
from reports.glyphs import CODE, code_of, stand_ins
from reports.text import bold, joined

_NEVER_PRINTED = {"terrain", "path_profiles", "claims", "review"}
_MOST_LISTED = 12


def replaced_characters(project: Project) -> list[Problem]:
    """One entry for each object whose texts have characters that no font has. The report is still written."""
    found: dict[tuple[str | None, str | None], dict[str, str]] = defaultdict(dict)
    for key, content in project.model_dump(exclude=_NEVER_PRINTED, exclude_defaults=True).items():
        for entry in content if isinstance(content, list | tuple) else [content]:
            if replaced := stand_ins(" ".join(_strings(entry))):
                found[(key, entry.get("id")) if isinstance(entry, dict) else (None, None)] |= replaced
    return [
        Problem(
            f"{'' if collection else 'Name oder Datenquelle des Projekts: '}Keine Schrift enthält diese "
            f"Zeichen. Im PDF steht {_listed([f'{shown} für „{c}“' for c, shown in replaced.items()])}.",
            collection,
            subject,
        )
        for (collection, subject), replaced in found.items()
    ]


def closing_note(document: Document, drawn: str) -> str:
    """For the end of the PDF; empty if nothing is replaced. `drawn` is the text of its figures."""
    in_figures = "".join(chr(code) for digits in CODE.findall(drawn) if (code := int(digits, 16)) < 0x110000)
    replaced = stand_ins(" ".join([*_strings(document), *in_figures]))
    if not replaced:
        return ""
    entries = [
        shown if CODE.fullmatch(shown) else f"„{shown}“ für {code_of(letter)}"
        for letter, shown in replaced.items()
    ]
    return (
        f"{bold('Ersetzte Zeichen.')} Zeichen, die keine verfügbare Schrift enthält, sind durch ihre "
        f"Unicode-Nummer oder eine einfachere Form ersetzt: {_listed(entries)}."
    )


def _listed(entries: list[str]) -> str:
    more = len(entries) - _MOST_LISTED
    return joined([*entries[:_MOST_LISTED], f"{more} weitere"] if more > 1 else entries)


def _strings(content: object) -> Iterator[str]:
    if isinstance(content, str):
        yield content
    elif isinstance(content, list | tuple):
        for entry in content:
            if not isinstance(entry, float):  # Most are, in a long table or an outline.
                yield from _strings(entry)
    elif isinstance(content, Mapping):
        yield from _strings(list(content.values()))
    elif dataclasses.is_dataclass(content) and not isinstance(content, EmbeddedFile):
        yield from _strings([getattr(content, field.name) for field in dataclasses.fields(content)])
