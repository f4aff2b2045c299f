"""Every printed figure of a published case beside ours."""

from dataclasses import dataclass

DISTANCES = ("distance", "path_length")
PRINTED_TO_ONE_DECIMAL = ("weekday", "sunday", "night_existing", "night_additional")


@dataclass(frozen=True)
class Deviation:
    figure: str
    kind: str
    """The key of its tolerance, or "exact"."""
    printed: object
    computed: object
    tolerance: float

    @property
    def size(self):
        if self.kind == "exact" or self.printed is None or self.computed is None:
            return 0.0 if self.printed == self.computed else float("inf")
        return abs(self.computed - self.printed)

    @property
    def holds(self):
        return self.size <= self.tolerance


def deviations(result, expected):
    tolerances = {"exact": 0, **expected["tolerance"]}
    return [
        Deviation(figure, kind, printed, computed, tolerances[kind])
        for figures in (_receiver_figures, _path_figures, _source_figures)
        for figure, kind, printed, computed in figures(result, expected)
    ]


def _receiver_figures(result, expected):
    for row in expected.get("receivers", ()):
        periods = result.receiver(row["receiver"]).periods
        for key in row.keys() - {"receiver"}:
            period, _, field = key.partition("_")
            kind = "one_decimal" if key in PRINTED_TO_ONE_DECIMAL else "level"
            kind = "exact" if field in ("rated", "verdict") else kind
            yield f"{row['receiver']} {key}", kind, row[key], getattr(periods[period], field or "total")


def _path_figures(result, expected):
    paths = {(r.id, path.source, path.period): path for r in result.receivers for path in r.paths}
    level_kind = "path" if "path" in expected["tolerance"] else "level"
    for row in expected.get("paths", ()):
        path = paths[row["receiver"], row["source"], row["period"]]
        name = f"{row['source']} → {row['receiver']}"
        for key in row.keys() - {"receiver", "source", "period", "bands"}:
            yield (
                f"{name} {key}",
                "distance" if key in DISTANCES else level_kind,
                row[key],
                getattr(path, key),
            )
        for band, printed in enumerate(row.get("bands", ())):
            yield f"{name} band {band + 1}", "band", printed, path.bands[band]


def _source_figures(result, expected):
    powers = {source.id: source.lwa for source in result.sources}
    for row in expected.get("sources", ()):
        for period in row.keys() - {"id"}:
            yield f"{row['id']} {period}", "emission", row[period], powers[row["id"]][period]
