"""What the tables say about sound powers: by mode or turbine, with octaves and uncertainties."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice

from calc.basics.levels import OCTAVES_HZ, energy_sum
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.report_tables.blocks import Block
from noiseapp.fileio.printout.report_tables.cells import Token, tokens
from noiseapp.fileio.printout.report_tables.columns import (
    Column,
    Fit,
    assign,
    between,
    columns_of,
    holds,
    mentions,
)

_SIGMA = r"(?:σ|[Ss]igma|\b[soO0Gc6](?=[ _]?(?:R|P|Prog\w*|ges)\b))[ _]{0,3}"
SOUND_HEADINGS = {
    "sigma_prognosis": rf"{_SIGMA}[Pp]rog|Prognose(?:unsicherheit|modell)",
    "sigma_total": rf"{_SIGMA}[Gg]es|Gesamtunsicherheit",
    "sigma_r": rf"{_SIGMA}[Rr]\b|Mess?unsicherheit|Vergleichsstandard",
    "sigma_p": rf"{_SIGMA}[Pp]\b|Serienstreuung|Produktions?standard",
    "included": r"(?i:(?:inkl?|incl|einschl)\w*\.?|\bmit\b) ?(?:OV ?B|\w*[Zz]uschlag|Unsicherheit|ΔL)?",
    "excluded": r"(?i:ohne|exkl\.?) ?(?:OV ?B|\w*[Zz]uschlag|Unsicherheit|ΔL)",
    "k_t": r"\bK[ _]?T\b|Tonzuschlag",
    "surcharge": r"\bOV ?B\b|(?i:\w*zuschlag)|[Δ∆] ?L|Vertrauensbereich",
    "le_max": r"L[ _]{0,2}e[, .]{0,2}max",
    "lwa": (
        r"\bL[ _]{0,2}[WwoO0][ _]?(?:A|a|\b)|(?i:schall+eistung|emissionspegel|summenpegel"
        r"|herstellerangabe)|\bSLP\b"
    ),
    "power": r"(?i:(?<!schall)(?<!schal)(?:nenn)?leistung\b)",
}
SMALL = ("sigma_prognosis", "sigma_total", "sigma_r", "sigma_p", "surcharge", "k_t")
is_power: Fit = between(
    80, 116, lambda column: 2.0 * column.prints_decimals + 0.5 * column.has_decimals - 0.5
)
SOUND_FITS: dict[str, Fit] = {
    **dict.fromkeys(SMALL, between(0, 6, lambda column: float(column.prints_decimals))),
    "lwa": is_power,
    "le_max": is_power,
    "power": lambda column: 0.0 if column.within(250, 20_000) else None,
}
_MODE = re.compile(
    r"(?:\b(?i:betriebs(?:modus|weise|mode)|modus|mode|level)\b:? ?|\bBM ?)+"
    r"(?P<code>\d{3,4} ?kW(?: s\b)?|(?:[A-Z]{1,3}[ -]?)?\d{1,4}(?:[.,]\d)?(?: ?s\b|[a-z]\b)?"
    r"|[IVXO]{1,4}(?: ?s\b)?\b|[A-Z]\b)"
    r"|\b(?P<own>(?:SO|PO|NRO?|OM|AM|SM|LO)[ -]?\d{1,4}(?: ?s\b)?"
    r"|(?<!/ )(?<!/)\d\.?\d{2,3} ?kW(?: s\b)?"
    r"|(?i:voll+ast|nennlast|normalbetrieb|standardbetrieb|leistungsoptimiert"
    r"|schallreduziert(?: [A-Z\d]\b)?|schalloptimiert(?: [A-Z\d]\b)?))"
    r"|\b(?P<off>(?i:abgeschaltet|abschaltung|nachtabschaltung|außer Betrieb|stillstand)|[Aa]us\b(?! de))"
)
_MODEL = re.compile(
    r"\b(?!BM|SO|PO|NR|OM|AM|SM|LO|NH|IO|IP|EP|VB|ZB|W\d|B\d)(?:[A-Z]{1,3}|eno)[- ]?\d{2,3}(?!\d)"
)
_RAISED = re.compile(r"L[ _]{0,2}e[, .]{0,2}max|L[ _]{0,2}[oO]\b|,90\b|(?i:inkl|einschl|\bmit Zuschlag)")
_MEASURED_THRICE = re.compile(r"(?i)(dreifach|mehrfach|3-?fach)-? ?(ver)?mess|drei (Ver|Einzel)?messungen")
OFF = "aus"
TURBINE_LABEL = re.compile(r"(?:WEA|WKA|WTG|WE|W)[ ._-]?\d")


@dataclass
class Sound:
    """One row's statement."""

    line: Line
    text: str
    """The words that say what it is for."""
    context: str = ""
    """The table's head and caption."""
    figures: dict[str, float] = field(default_factory=dict)
    """`lwa`, `upper` for the level with its surcharge, `le_max`, and the keys of `SMALL`."""
    octaves: tuple[float, ...] | None = None
    is_raised: bool = False
    """Its octaves hold a surcharge."""
    label: str = ""
    """The turbine that its row begins with, if it does."""
    column: int | None = None
    """0 or 1 where that row has two modes."""

    @property
    def mode(self) -> tuple[str, str] | None:
        own = modes_in(self.text) or modes_in(self.context)
        named = [mode for mode in own if not re.fullmatch(r"\d+kw", mode[0])] or own
        return named[-1] if named else None

    @property
    def models(self) -> set[str]:
        return models_in(self.text) or models_in(self.context)


def modes_in(text: str) -> list[tuple[str, str]]:
    """Each mode's key, which is the same however it is introduced, and its name as printed."""
    return [
        (
            OFF if m["off"] else re.sub("^o(?=s?$)", "0", squeezed(m["code"] or m["own"])),
            re.sub(r"(?i)^betriebs\w+:? (?=\D)", "", m[0]).strip(),
        )
        for m in _MODE.finditer(text)
    ]


def squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold().replace("lll", "ll")


def models_in(text: str) -> set[str]:
    return {squeezed(model) for model in _MODEL.findall(text) if not re.match("WEA|UTM|DIN|ISO|NN", model)}


def is_measured_thrice(text: str) -> bool:
    return any(
        not re.search(r"(?i)\b(ohne|kein\w*|nicht)\b", own)
        for own in re.split(r"\.\s", text)
        if _MEASURED_THRICE.search(own)
    )


def octaves_in(row: Sequence[Token]) -> tuple[int, tuple[float, ...]] | None:
    """Where eight figures begin that have the shape of a turbine's spectrum."""
    for start in range(len(row) - 8, -1, -1):
        bands = [token.value or 0.0 for token in row[start : start + 8]]
        if (
            all(25 <= band <= 118 for band in bands)
            and max(bands[1:6]) >= max(bands[0], bands[6], bands[7], 75)
            and bands[7] < bands[4]
            and sum(token.decimals > 0 for token in row[start : start + 8]) > 3
        ):
            return start, tuple(bands)
    return None


def without_octaves(row: Sequence[Token]) -> tuple[list[Token], tuple[float, ...] | None]:
    if (found := octaves_in(row)) is None:
        return list(row), None
    return [*row[: found[0]], *row[found[0] + 8 :]], found[1]


def sound_keys(head: str, others: Mapping[str, str] | None = None) -> list[str]:
    """The headings of figures in `head`. Several words for one column count once, as far as can be told."""
    keys: list[str] = []
    for key in mentions(head, {**(others or {}), **SOUND_HEADINGS}):
        if key not in ("included", "excluded") and key not in keys:
            keys.append(key)
    return keys


def with_sigmas(named: Sequence[tuple[str, Column]], columns: Sequence[Column]) -> list[tuple[str, Column]]:
    """σges is the root of the other three squared, and the surcharge 1.28 times it. That places them where a
    font or a scan has garbled the σ."""
    small = [c for c in columns if c.prints_decimals and c.within(0, 4) and len(c.values) == len(c.cells)][:7]
    keys = {column: key for key, column in named}
    for total in small:
        for three in combinations([column for column in small if column is not total], 3):
            if not holds(lambda t, *own: abs(math.hypot(*own) - t) < 0.06, total, *three):
                continue
            sigmas = ["sigma_r", "sigma_p", "sigma_prognosis"]
            if {keys.get(column) for column in three} == set(sigmas):
                sigmas = [keys[column] for column in three]
            elif set(three[0].values) != {0.5} and set(three[1].values) == {0.5}:
                sigmas[:2] = "sigma_p", "sigma_r"
            found = {total: "sigma_total", **dict(zip(three, sigmas, strict=True))}
            rest = (
                c for c in small if c not in found and holds(lambda t, s: abs(1.28 * t - s) < 0.12, total, c)
            )
            found |= dict.fromkeys(islice(rest, 1), "surcharge")
            kept = [
                (key, column) for key, column in named if column not in found and key not in found.values()
            ]
            return [*kept, *((key, column) for column, key in found.items())]
    return list(named)


def figures_of(
    head: str, named: Sequence[tuple[str, Column]], columns: Sequence[Column], row: int
) -> list[dict[str, float]]:
    """One set of figures, or two where the row has a level for the day and one for the night."""
    taken = {column: key for key, column in named}
    figures = {
        key: v for key, column in named if key in (*SMALL, "le_max") and (v := column.at(row)) is not None
    }
    powers = [
        value
        for column in columns
        if taken.get(column) == "lwa" or (column not in taken and column.prints_decimals and is_power(column))
        if (value := column.at(row)) is not None and 70 <= value <= 125
    ]
    says_included = "included" in mentions(head, SOUND_HEADINGS) or re.search(r",90\b|L[ _]?[oO]\b", head)
    if not powers:
        return [figures]
    is_by_period = re.search(r"(?i)\btag", head) and re.search(r"(?i)nacht", head)
    if len(powers) == 2 and is_by_period and not (says_included and "surcharge" in figures):
        return [figures | {"upper" if says_included else "lwa": power} for power in powers]
    if says_included or "surcharge" in figures or "sigma_total" in figures:
        low, high = min(powers), max(powers)
        if len(powers) == 1:
            return [figures | {"upper" if says_included else "lwa": low}]
        if says_included or abs(high - low - figures.get("surcharge", 99)) < 0.15:
            return [figures | {"lwa": low, "upper": high}]
    return [figures | {"lwa": powers[0]}]


def read_sounds(block: Block) -> Iterator[Sound]:
    parts = [without_octaves(tokens(row.line)) for row in block.rows]
    columns = columns_of([rest for rest, _ in parts])
    keys = sound_keys(block.head, {"hub": r"(?i:naben)"})
    named, _ = assign(keys, columns, SOUND_FITS | {"hub": between(20, 220)})
    named = with_sigmas(named, columns)
    titles = " ".join(line.text for line in block.head_lines if modes_in(line.text) or models_in(line.text))
    context = f"{block.title} {titles}" if modes_in(titles) or block.title else f"{block.intro} {titles}"
    earlier = ""
    for index, (row, (rest, octaves)) in enumerate(zip(block.rows, parts, strict=True)):
        used = {
            id(column.cells[index]) for column in columns if not column.follows_text or column.prints_decimals
        }
        text = " ".join(token.text for token in rest if id(token) not in used or token is rest[0])
        is_raised = octaves is not None and _RAISED.search(text) is not None
        # A second row of one mode, such as its Le,max, names the mode no more.
        text = f"{earlier} {text}" if is_raised and not modes_in(text) and not models_in(text) else text
        earlier = text
        sets, modes = figures_of(block.head, named, columns, index), modes_in(text)
        if (
            not ((row.label and TURBINE_LABEL.match(row.label)) or row.label.isdigit())
            or max(len(sets), len(modes)) != 2
        ):
            yield Sound(row.line, text, context, {} if is_raised else sets[0], octaves, is_raised, row.label)
            continue
        # A turbine's row for the day and the night.
        periods = " ".join(re.findall(r"(?i)\btag|nacht", block.head))
        for n in (0, 1):
            mode = modes[n % len(modes)] if modes else None
            figures = {} if mode and mode[0] == OFF else sets[n % len(sets)]
            yield Sound(row.line, mode[1] if mode else "", periods, figures, label=row.label, column=n)


def read_upright_spectra(block: Block) -> Iterator[Sound]:
    """A table with a row for each band and a column for each mode."""
    rows = [
        [t.value for t in tokens(row.line)[1:] if t.value is not None and t.decimals] for row in block.rows
    ]
    if len(rows) != len(OCTAVES_HZ) or len({len(row) for row in rows}) != 1:
        return
    modes = [name for _, name in modes_in(block.head)]
    spectra = list(zip(*rows, strict=True))
    if len(modes) != len(spectra):
        modes, spectra = [block.head], [min(spectra, key=sum)] if len(set(modes)) <= 1 and spectra else []
    for name, octaves in zip(modes, spectra, strict=False):
        yield Sound(block.rows[0].line, name, f"{block.title} {block.intro}", {}, octaves)


def octave_sum(octaves: Sequence[float]) -> float:
    return float(energy_sum(octaves))
