"""Conditions on planned turbines."""

from collections.abc import Iterator, Sequence

from calc.assessment.doubts.emission import TONALITY_THRESHOLD
from calc.assessment.repowering import MONTHS
from calc.basics.german import plain
from calc.project import Turbine
from reports.columns import receivers_across
from reports.conditions.turbine_tables import LE_MAX, day_unread, has_octave_limits
from reports.scope import Scope, UsedMode
from reports.text import by_number, joined, ref, symbols


def turbine_conditions(scope: Scope, is_repowering: bool, has_comparison_values: bool) -> Iterator[str]:
    planned, modes = scope.turbines("planned"), scope.modes("planned")
    if modes:
        subject = by_number(planned, "Die Windenergieanlage darf", "Jede Windenergieanlage darf")
        has_day = any(turbine.id not in day_unread(scope) for turbine in planned)
        yield (
            f"{subject} {'tags (6 bis 22 Uhr) und ' if has_day else ''}nachts (22 bis 6 Uhr) nur in dem "
            "Modus betrieben werden, "
            f"den {ref('permitted-modes')} für sie nennt, oder in einem, der in keiner Oktave lauter ist. "
            "Modus, Leistung und Drehzahl sind aufzuzeichnen, zwölf Monate aufzubewahren und der Behörde "
            "auf Verlangen vorzulegen."
        )
    for words, off in (
        ("nachts", [turbine for turbine in planned if turbine.night_mode is None]),
        (
            "tags",
            [
                turbine
                for turbine in planned
                if turbine.day_mode is None and turbine.id not in day_unread(scope)
            ],
        ),
    ):
        if off:
            yield f"{_turbines(off, 'ist', 'sind')} {words} abzuschalten."
    if modes:
        yield _emission_limit(scope, has_comparison_values)
        yield from _measurements(modes, is_read=bool(scope.project.review and scope.project.review.notes))
        yield _tones(modes)
    if planned and (old := scope.turbines("dismantled")):
        new = by_number(planned, "die geplante Anlage", "die erste geplante Anlage")
        yield (
            f"{_turbines(old, 'ist', 'sind')} dauerhaft stillzulegen, bevor {new} in Betrieb geht. "
            "Danach ist der Rückbau auszuführen."
        )
    if is_repowering:
        yield (
            f"{_turbines(planned, 'ist', 'sind')} innerhalb von {MONTHS} Monaten nach dem Rückbau der "
            "ersetzten Anlagen zu errichten (§ 16b Abs. 2 BImSchG). Rückbau und Errichtung sind der "
            "Behörde mit Datum anzuzeigen."
        )


def _turbines(turbines: Sequence[Turbine], singular: str, plural: str) -> str:
    """The subject of a sentence, and its verb."""
    ids = joined(turbine.id for turbine in turbines)
    return by_number(turbines, f"Die Anlage {ids} {singular}", f"Die Anlagen {ids} {plural}")


def _in_modes(modes: Sequence[UsedMode]) -> str:
    names = joined(f"„{used.mode.id}“ ({used.names[0]})" for used in modes)
    return f"{by_number(modes, 'den Modus', 'die Modi')} {names}"


def _emission_limit(scope: Scope, has_comparison_values: bool) -> str:
    """One condition, so that the rule cannot be read as forbidding what its exception allows."""
    limit = (
        "Der gemessene Schallleistungspegel darf einschließlich der Messunsicherheit den Pegel "
        f"{LE_MAX} des jeweiligen Modus nach {ref('le-max')}"
    )
    if not has_octave_limits(scope):
        return f"{limit} nicht übersteigen."
    values = f"ihrem Teilpegel, der sich ebenso aus {LE_MAX} ergibt"
    if has_comparison_values:
        values = f"ihrem Vergleichswert nach {ref('comparison-values')}"
        if len(receivers_across([receiver.id for receiver in scope.project.receivers])) > 1:
            values += " und deren Fortsetzung"
    return (
        f"{limit} in keiner Oktave übersteigen. Das gilt auch dann als erfüllt, wenn einzelne Oktaven höher "
        "liegen, aber der Teilpegel jeder betroffenen Anlage, berechnet mit dem gemessenen Spektrum "
        "einschließlich der Messunsicherheit und nach dem Verfahren der Prognose, an keinem Immissionsort "
        f"über {values} liegt."
    )


def _measurements(modes: Sequence[UsedMode], is_read: bool) -> Iterator[str]:
    yield (
        "Innerhalb von zwölf Monaten nach der Inbetriebnahme ist die Einhaltung der vorstehenden Bestimmung "
        "durch die Abnahmemessung einer nach § 29b BImSchG bekannt gegebenen Stelle nachzuweisen."
    )
    unmeasured = [
        u for u in modes if u.by_night and u.mode.basis in ("manufacturer", None) and not u.mode.measurements
    ]
    if unmeasured:
        lacks = (
            "ist dem Gutachten keine Vermessung entnommen"
            if is_read
            else "stützt sich die Prognose auf keine Vermessung"
        )
        yield (
            f"Für {_in_modes(unmeasured)} {lacks}. Der Nachtbetrieb "
            f"darin darf erst beginnen, wenn der Behörde eine Typvermessung vorliegt, nach der {LE_MAX} "
            "eingehalten wird."
        )
    if tonal := [used for used in modes if used.mode.k_tn == TONALITY_THRESHOLD]:
        yield (
            f"Für {_in_modes(tonal)} ist mit der Abnahmemessung durch eine Messung am Immissionsort "
            "nachzuweisen, dass die Tonhaltigkeit des Nahbereichs dort keinen höheren Tonzuschlag "
            "erfordert als angesetzt."
        )


def _tones(modes: Sequence[UsedMode]) -> str:
    charged = [
        f"im Modus „{u.mode.id}“ ({u.names[0]}) {symbols('K_T')} = {plain(u.mode.k_t)} dB und "
        f"{symbols('K_I')} = {plain(u.mode.k_i)} dB"
        for u in modes
        if u.mode.k_t or u.mode.k_i
    ]
    return (
        f"Die Tonhaltigkeit im Nahbereich {symbols('K_TN')} darf {TONALITY_THRESHOLD} dB nicht übersteigen. "
        "An den Immissionsorten dürfen die Geräusche der Windenergieanlagen keinen Zuschlag für Ton- oder "
        "Impulshaltigkeit erfordern" + (f"; ausgenommen sind {joined(charged, 'sowie')}." if charged else ".")
    )
