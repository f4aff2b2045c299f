"""A turbine's role, from all that speaks of it: folder or sheet, title, subheading and status cell.

No role is carried past a line that was not understood.
"""

from itertools import pairwise
from typing import NamedTuple

from calc.basics.german import ROLE_NAMES
from calc.project import Role
from noiseapp.fileio.layout import Block
from noiseapp.fileio.reading import Options, Reading, flag
from noiseapp.fileio.table import FOLDER_SEPARATOR, Row, Table
from noiseapp.fileio.text import quoted
from noiseapp.fileio.vocabulary import is_an_aside, names_a_site, role_of, roles_in

_LONGEST_TEXT = 120
_GAP = "Leerzeile vor Zeile"
_NARROWS: set[tuple[Role, Role]] = {("existing", "dismantled"), ("existing", "ignored")}


class Statement(NamedTuple):
    text: str
    role: Role | None
    """None where the text is not understood."""


class Roles:
    """Follows a file's rows from top to bottom."""

    def __init__(self, options: Options, reading: Reading, *, has_several_lists: bool) -> None:
        self._options, self._reading, self._has_several_lists = options, reading, has_several_lists
        self._block: Block | None = None
        self._titles: list[Statement] = []
        self._subheadings: list[Statement] = []
        self._follows_text = self._has_title = False
        self._last_row: int | None = None
        self._spacing = 1

    def enter(self, block: Block) -> None:
        former, self._block = self._block, block
        numbers = [row.number for row in block.rows]
        self._spacing = min((b - a for a, b in pairwise(numbers)), default=1)
        self._last_row = None
        titles = [row.text for row in block.titles if not is_an_aside(row.text)]
        is_further = former is not None and former.table is block.table
        pending = self._subheadings if is_further and self._follows_text else []
        if former and is_further and not titles and former.headings == block.headings:
            # Headings repeated on a new page.
            return
        said = [_statement(text) for text in titles]
        if is_further:
            said = [*(each for each in pending if roles_in(each.text)), *said]
            said = said or [Statement(f"Tabelle ab Zeile {block.rows[0].number}", None)] if block.rows else []
        telling = [each for each in said if each.role or roles_in(each.text) - {"planned"}]
        self._titles = [*self._of_the_name(block.table), *(telling or (said[-1:] if is_further else []))]
        self._subheadings, self._follows_text, self._has_title = [], False, bool(telling)

    def pass_line(self, row: Row) -> None:
        """A row between the objects that is none itself."""
        self._last_row = None
        if not is_an_aside(row.text):
            above = self._subheadings if self._follows_text else []
            said = [*above, _statement(row.text)]
            # Of "Summe", "Bestand" and "WP Nord" in a row, the one in the middle speaks.
            telling = [each for each in said if each.role]
            is_plain = said[-1].role or names_a_site(said[-1].text)
            self._subheadings = telling if telling and is_plain else said[-1:]
            self._follows_text = True

    def statements(self, row: Row) -> list[Statement]:
        """What holds for the object in `row`. An empty row ends a group as an unknown subheading would."""
        has_gap = self._last_row is not None and row.number > self._last_row + self._spacing
        if has_gap and (self._subheadings or self._has_title) and self._reading.kind == "turbines":
            self._subheadings = [Statement(f"{_GAP} {row.number}", None)]
        self._follows_text, self._last_row = False, row.number
        return [*self._titles, *self._subheadings]

    def role(self, above: list[Statement], cell: str | None, *, has_column: bool) -> tuple[Role, bool]:
        """The role, and whether it is more than the default. While it is open, a question stands."""
        options, reading = self._options, self._reading
        if cell:
            above = [*(each for each in above if not _only_groups(each.text)), _statement(cell)]
        if not above and not (has_column or reading.is_regional):
            return options.role or "planned", options.role is not None
        text, meaning = self._verdict(above)
        # An authority's "beantragt" is somebody else's plan, and its "zurückgebaut" may be long gone.
        is_gone = reading.is_regional and meaning == "dismantled"
        meaning = None if is_gone or (reading.is_regional and meaning == "planned") else meaning
        chosen = options.roles.get(text) or meaning or (None if is_gone else options.role)
        word = reading.met("roles", text, meaning, chosen)
        if chosen is None and word.count == 1:
            subject = f"unter {quoted(text)}" if text else "ohne Angabe dazu"
            reading.ask(
                f"Welche Rolle haben die Anlagen {subject}: {', '.join(ROLE_NAMES.values())}? Fremde "
                "Anlagen, die zur Vorbelastung zählen, sind „Bestand“, auch wenn sie erst beantragt sind.",
                f"{flag('role', f'{text}=ROLLE')} ({', '.join(ROLE_NAMES)})",
            )
        return chosen or "planned", True

    def _verdict(self, statements: list[Statement]) -> Statement:
        """An inner statement may narrow an outer one, as "Rückbau" does "Bestand". Others contradict it."""
        if not statements:
            return Statement("", None)
        text, role = statements[0]
        for inner in statements[1:]:
            is_compatible = role in (inner.role, "planned") or (role, inner.role) in _NARROWS
            if role and (is_compatible or inner.role is None):
                text, role = inner
            else:
                text, role = f"{text}{FOLDER_SEPARATOR}{inner.text}", None
        return Statement(text, role)

    def _of_the_name(self, table: Table) -> list[Statement]:
        folders = list(map(_statement, table.folders))
        telling = [each for each in folders if each.role or roles_in(each.text) - {"planned"}]
        return telling or ([Statement(table.name[:_LONGEST_TEXT], None)] if self._has_several_lists else [])


def _only_groups(text: str) -> bool:
    return names_a_site(text) or text.startswith(_GAP)


def _statement(text: str) -> Statement:
    return Statement(text[:_LONGEST_TEXT], role_of(text))
