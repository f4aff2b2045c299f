"""German numbers and the German names of the format's values."""

from calc.basics.levels import round_half_up

PERIOD_NAMES = {"weekday": "Werktag", "sunday": "Sonntag", "night": "Nacht"}
LOAD_NAMES = {"existing": "Vorbelastung", "additional": "Zusatzbelastung", "total": "Gesamtbelastung"}
ROLE_NAMES = {
    "planned": "geplant",
    "existing": "Bestand",
    "dismantled": "Rückbau",
    "ignored": "nicht berücksichtigt",
}
VERDICT_NAMES = {
    "complies": "eingehalten",
    "irrelevant": "irrelevant",
    "tolerated": "zulässig (+1 dB)",
    "exceeds": "überschritten",
}
LIMIT_KIND_NAMES = {
    "gemengelage": "Gemengelage",
    "outer_edge": "Randlage zum Außenbereich",
    "development_plan": "Festsetzung im Bebauungsplan",
    "other": "Anderer Grund",
}
PERMIT_LEVEL_NAMES = {
    "lw": "LW ohne Unsicherheit",
    "le_max": "Le,max",
    "upper_bound": "Obere Vertrauensbereichsgrenze",
}
METHOD_NAMES = {
    "interim": "Interimsverfahren",
    "alternative": "Alternatives Verfahren",
    "general": "Allgemeines Verfahren",
}
AREA_NAMES = {
    "GI": "Industriegebiet",
    "GE": "Gewerbegebiet",
    "MU": "Urbanes Gebiet",
    "MK": "Kerngebiet",
    "MD": "Dorfgebiet",
    "MI": "Mischgebiet",
    "AB": "Außenbereich",
    "WA": "Allgemeines Wohngebiet",
    "WS": "Kleinsiedlungsgebiet",
    "WR": "Reines Wohngebiet",
    "KUR": "Kurgebiet, Krankenhaus, Pflegeanstalt",
}


def number(value: float | None, decimals: int = 1, *, grouped: bool = False) -> str:
    """`value` rounded half up, with a decimal comma and, if `grouped`, thousands dots. None is a dash."""
    if value is None:
        return "–"
    text = f"{round_half_up(value, decimals):{',' if grouped else ''}.{decimals}f}"
    return text.translate(str.maketrans(",.", ".,"))


def plain(value: float) -> str:
    """`value` with a decimal comma and only the digits that it needs."""
    return f"{value:.12g}".replace(".", ",")
