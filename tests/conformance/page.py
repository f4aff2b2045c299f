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

This page shows how far noiseapp is from published calculations. Each deviation is the largest absolute
difference between a printed value and ours. `python -m tests.conformance.page` writes the page, and a test
fails if it is out of date.

## Permit reports

The projects are in `examples/`, and the printed figures in `tests/data/`.

| Case | Figures | Count | Worst deviation | Tolerance | Where | Holds |
|---|---|--:|--:|--:|---|---|
{reports}

{sources}

Rieden's layout is not published and is estimated from the printed distances, which is why its tolerances are
wide. It checks the emissions closely, and the propagation only for plausibility.

## ISO/TR 17534-3

The tests run all 19 cases of this technical report, and compare the total level, each octave and every
printed intermediate term. The report allows 0.05 dB. Every total holds that. The octaves hold it in 17 cases,
and T09 and T18 each miss it at 63 Hz. Deviations are in dB.

| Case | Total level | Tolerance | Worst octave | Tolerance | Where | Holds |
|---|--:|--:|--:|--:|---|---|
{iso}

**T18 is a known miss.** Its source stands in a backyard. Our level at 63 Hz is 0.056 dB too high, and the
other seven octaves hold. The difference lies in the two paths round the sides of the building. At 63 Hz, our
Dz is 3.3 dB higher than the printed one on the left, and 6.9 dB lower on the right. All other terms agree.
The side paths carry little of the sound, so the level hardly changes. noiseapp takes the shortest way out of
the yard and round each side, 111.6 m and 102.9 m long. The printed terms imply 77.0 m on the left, which is
the way straight through the building's wing to its outer corner, and 199 m on the right. Neither is a
shortest way in the open, and noiseapp's level is the louder one.

**T09 differs on purpose.** The values printed in 2015 for T08 and T09 include side paths that the corrections
of 2020 drop, and noiseapp drops them too. Once those paths are taken out of the printed values, both cases
hold in every octave. T19 is compared with its corrected values.

Both misses are strict expected failures at 0.05 dB, and a further test holds each to the size given here.

The cases come from two public transcriptions that agree. They may not be redistributed, so their tests are
skipped in a checkout that lacks them.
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
