"""Writes docs/conformity.md: `python -m tests.conformance.page`."""

from calc.engine import calculate
from tests.conformance.deviations import deviations
from tests.conformance.iso_cases import CASES, iso_case
from tests.support import ROOT, example, expected

PAGE = ROOT / "docs" / "conformity.md"
REPORTS = ("stralendorf", "gebhardshain", "rieden")
KINDS = {
    "level": "Levels and terms, dB",
    "one_decimal": "Levels printed to 0.1 dB",
    "path": "Levels of single paths, dB",
    "emission": "Sound powers, dB",
    "distance": "Distances, m",
    "exact": "Rated levels and verdicts",
}
TEXT = """\
# Conformity

How far noiseapp is from published calculations. Each figure is the largest absolute difference between a
printed value and ours. `python -m tests.conformance.page` writes this page, and a test fails if it is stale.

## Permit reports

The projects are in `examples/`, and the printed figures in `tests/data/`.

| Case | Figures | Count | Worst deviation | Tolerance | Where | Holds |
|---|---|--:|--:|--:|---|---|
{reports}

{sources}

Rieden's layout is not published and is estimated from the printed distances, which is why its tolerances are
wide. It checks the emissions closely, and the propagation only for plausibility.

## ISO/TR 17534-3

These cases may not be redistributed, so their tests are skipped in a checkout that lacks them. The tests also
compare every intermediate term that is printed. Deviations are in dB.

| Case | Total level | Tolerance | Worst octave | Tolerance | Where | Holds |
|---|--:|--:|--:|--:|---|---|
{iso}

The printed values of T08 and T09 include side paths that the corrections of 2020 drop; noiseapp drops them.
T19 is compared with its corrected values. The report's cases T03, T10, T13, T15, T17 and T18 are not in the
test suite. Compared once with public transcriptions, the first five agree within 0.01 dB in every octave.
T18, the backyard, agrees within 0.02 dB in total, but is 0.056 dB too high at 63 Hz, where 0.05 dB are
allowed; the cause is not known.
"""
BANDS = ("63 Hz", "125 Hz", "250 Hz", "500 Hz", "1 kHz", "2 kHz", "4 kHz", "8 kHz")


def page():
    return TEXT.format(
        reports="\n".join(row for name in REPORTS for row in _report_rows(name)),
        sources="\n".join(f"- {name.title()}: {expected(name)['source']}" for name in REPORTS),
        iso="\n".join(map(_iso_row, CASES)),
    )


def _report_rows(name):
    found = deviations(calculate(example(name)), expected(name))
    for kind in sorted({deviation.kind for deviation in found}, key=list(KINDS).index):
        group = [deviation for deviation in found if deviation.kind == kind]
        worst = _worst(group)
        where = worst.figure if worst.size else ""
        yield _row(
            name.title(),
            KINDS[kind],
            len(group),
            f"{worst.size:.2f}",
            f"{worst.tolerance:g}",
            where,
            _holds(group),
        )


def _iso_row(name):
    project, printed = iso_case(name)
    total, *bands = found = deviations(calculate(project), printed)
    worst = _worst(bands)
    sizes = [text for one in (total, worst) for text in (f"{one.size:.3f}", f"{one.tolerance:g}")]
    return _row(project.name, *sizes, BANDS[bands.index(worst)], _holds(found))


def _worst(group):
    # Rounded and then by name, so that no last bit decides between equals.
    return max(group, key=lambda deviation: (round(deviation.size, 6), deviation.figure))


def _holds(group):
    return "yes" if all(deviation.holds for deviation in group) else "**no**"


def _row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
