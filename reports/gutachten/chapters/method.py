"""The formulas and rules that the project's calculation uses, and no others."""

from collections.abc import Iterator

from calc.basics.german import plain
from calc.emission.turbines import REFERENCE_SPECTRUM
from calc.propagation.formulas import INTERIM_CLIMATE, absorption_coefficients
from reports.columns import decimals_for, octave_columns
from reports.document import Block, Column, Formula, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.text import joined, ref, symbols

PATH_FORMULA = symbols("L = L_WA + K + D_c − (A_div + A_atm + A_gr + A_bar + A_misc) − C_met")


def chapter(case: Case) -> Iterator[Block]:
    yield Heading("Berechnungs- und Beurteilungsverfahren")
    yield from _every_path(case)
    methods = _ground_methods(case)
    if "interim" in methods:
        yield from _interim(case)
    if "alternative" in methods:
        yield from _alternative(case, methods["alternative"])
    if "general" in methods:
        yield from _general(case, methods["general"])
    if methods.keys() - {"interim"}:
        yield from _meteorology(case)
    if case.turbines_use_octaves and any(used.mode.octaves is None for used in case.modes()):
        yield from _reference_spectrum(case)
    if case.sources():
        yield from _commercial(case)
    yield from _assessment(case)
    yield from case.text("method")


def absorption_table(case: Case, caption: str = "") -> Table:
    methods, settings = _ground_methods(case), case.settings
    climates = [
        INTERIM_CLIMATE if m == "interim" else (settings.temperature, settings.humidity) for m in methods
    ]
    rows = [
        [f"{plain(celsius)} °C, {plain(humidity)} %", *absorption_coefficients(celsius, humidity).tolist()]
        for celsius, humidity in dict.fromkeys(climates)
    ]
    tabulated = (
        decimals_for(alpha for climate in climates for alpha in absorption_coefficients(*climate)) == 1
    )
    columns = [Column("Temperatur, Feuchte"), *octave_columns("α in dB/km", 1 if tabulated else 2)]
    note = f"Berechnet nach ISO 9613-1 {cite('ISO 9613-1')}." if caption and not tabulated else ""
    return Table(columns, rows, caption, key="absorption" if caption else None, note=note)


def _text(text: str) -> Paragraph:
    return Paragraph(symbols(text))


def _formula(text: str) -> Formula:
    return Formula(symbols(text))


def _ground_methods(case: Case) -> dict[str, list[str]]:
    """Each method in use, with what it is used for."""
    methods: dict[str, list[str]] = {}
    if case.turbines():
        methods[case.settings.turbine_method] = ["Windenergieanlagen"]
    if case.sources():
        methods.setdefault(case.settings.source_method, []).append("gewerbliche Quellen")
    return methods


def _every_path(case: Case) -> Iterator[Block]:
    yield Heading("Schallausbreitung", 2)
    yield _text(
        f"Mit der Ausbreitungsrechnung der DIN ISO 9613-2 {cite('DIN ISO 9613-2')} und den Zuschlägen nach "
        "Nr. A.1.4 TA Lärm erzeugt eine Quelle am Immissionsort den Pegel:"
    )
    yield Formula(PATH_FORMULA)
    yield _text(
        "Darin ist L_WA der Schallleistungspegel, K die Summe der Zuschläge K_T und K_I für Ton- und "
        "Impulshaltigkeit, D_c die Richtwirkungskorrektur und C_met die meteorologische Korrektur. Die "
        "Dämpfungen stehen für die geometrische Ausbreitung (A_div), die Luftabsorption (A_atm), den Boden "
        "(A_gr), die Abschirmung (A_bar) und sonstige Effekte (A_misc). Mit dem Schallweg d in Metern und "
        f"dem Luftdämpfungskoeffizienten α aus {ref('absorption')} gilt:"
    )
    yield _formula("A_div = 20 lg d + 11\nA_atm = α · d / 1000")
    yield absorption_table(case, "Luftdämpfungskoeffizient α")
    yield _text("Die Pegel aller Quellen werden energetisch addiert.")


def _turbine_reflections(case: Case) -> str:
    reflects = case.has_obstacles and case.settings.reflection_order and case.turbines()
    return (
        " Reflexionen an Gebäuden und Wänden nahe den Immissionsorten sind in D_c enthalten."
        if reflects
        else ""
    )


def _interim(case: Case) -> Iterator[Block]:
    yield Heading("Interimsverfahren", 2)
    yield _text(
        "Für hoch liegende Quellen überschätzt die Norm die Dämpfung durch den Boden. Windenergieanlagen "
        f"werden deshalb, wie es die LAI-Hinweise {cite('LAI-Hinweise')} vorsehen, nach dem "
        f"Interimsverfahren {cite('Interimsverfahren')} berechnet: als ungerichtete Punktquellen in "
        "Nabenhöhe, in den Oktaven von 63 Hz bis 8 kHz, bei 10 °C und 70 % Luftfeuchte und ohne "
        f"Abschirmung.{_turbine_reflections(case)} Der Boden reflektiert vollständig, und es herrscht stets "
        "Mitwind:"
    )
    yield _formula("A_gr = −3 dB\nC_met = 0 dB")


def _alternative(case: Case, used_for: list[str]) -> Iterator[Block]:
    yield Heading("Alternatives Verfahren", 2)
    yield _text(
        f"Für {joined(used_for)} wird der Bodeneffekt nach dem alternativen Verfahren (Abschnitt 7.3.2 der "
        "Norm) berechnet. Mit der mittleren Höhe h_m des Schallwegs über dem Boden, dem waagerechten "
        "Abstand d_p und den Höhen h_s und h_r von Quelle und Immissionsort über Grund gilt:"
    )
    yield _formula(
        "A_gr = 4,8 − (2 h_m / d) · (17 + 300 / d) ≥ 0\n"
        "D_c = 10 lg[1 + (d_p² + (h_s − h_r)²) / (d_p² + (h_s + h_r)²)]"
    )
    if case.turbines() and case.settings.turbine_method == "alternative":
        verb, rest = (
            ("stammen", "aus dem Geländemodell") if case.project.terrain else ("gelten", "für ebenes Gelände")
        )
        heights = f"{verb} {rest}"
        if case.project.path_profiles:
            heights = f"sind für die Schallwege einzeln vorgegeben; wo eine Vorgabe fehlt, {verb} sie {rest}"
        yield _text(
            "Jede Windenergieanlage ist eine Punktquelle in Nabenhöhe. Gerechnet wird mit dem Summenpegel "
            "und den Dämpfungen bei 500 Hz. Verdeckt das Gelände die Nabe, so gilt A_gr = 4,8 dB; eine "
            f"Abschirmung wird nicht angerechnet. Die mittleren Höhen {heights}.{_turbine_reflections(case)}"
        )


def _general(case: Case, used_for: list[str]) -> Iterator[Block]:
    yield Heading("Allgemeines Verfahren", 2)
    yield _text(
        f"Für {joined(used_for)} wird der Bodeneffekt nach dem allgemeinen Verfahren (Abschnitt 7.3.1 der "
        "Norm) in Oktaven berechnet, getrennt für den Quell-, den Empfänger- und den Mittelbereich:"
    )
    yield _formula("A_gr = A_s + A_r + A_m")
    outside = "Außerhalb der ausgewiesenen Bodenflächen" if case.project.ground_zones else "Im ganzen Gebiet"
    turbines = ""
    if case.turbines() and case.settings.turbine_method == "general":
        turbines = (
            " Windenergieanlagen sind Punktquellen in Nabenhöhe und werden nicht "
            f"abgeschirmt.{_turbine_reflections(case)}"
        )
    yield _text(
        "Die drei Anteile folgen aus Tabelle 3 der Norm und dem Bodenfaktor G, der von 0 für harten bis 1 "
        f"für porösen Boden reicht. {outside} gilt G = {plain(case.settings.ground_factor)}.{turbines}"
    )


def _meteorology(case: Case) -> Iterator[Block]:
    yield Heading("Meteorologische Korrektur", 2)
    if not case.settings.c0:
        yield _text("Mit C_0 = 0 dB entfällt die meteorologische Korrektur: Die Pegel gelten für Mitwind.")
        return
    yield _text(
        "Über längere Zeit herrscht nicht immer Mitwind. Mit dem Standortfaktor C_0 = "
        f"{plain(case.settings.c0)} dB, dem waagerechten Abstand d_p und den Höhen h_s und h_r von Quelle "
        "und Immissionsort gilt:"
    )
    yield _formula("C_met = C_0 · [1 − 10 (h_s + h_r) / d_p] ≥ 0")


def _reference_spectrum(case: Case) -> Iterator[Block]:
    yield Heading("Referenzspektrum", 2)
    yield _text(
        "Für Betriebsmodi ohne eigene Oktavpegel wird das Referenzspektrum der LAI-Hinweise "
        f"{cite('LAI-Hinweise')} nach {ref('reference-spectrum')} zum Schallleistungspegel addiert."
    )
    yield Table(
        octave_columns(symbols("Oktavpegel relativ zu L_WA in dB")),
        [[*REFERENCE_SPECTRUM, case.settings.reference_8khz]],
        "Referenzspektrum",
        key="reference-spectrum",
        note="Für 8 kHz nennen die LAI-Hinweise keinen Wert; er ist eine Annahme dieser Prognose.",
    )


def _commercial(case: Case) -> Iterator[Block]:
    yield Heading("Gewerbliche Quellen", 2)
    sentences = ["Quellen ohne Oktavpegel werden mit den Dämpfungen bei 500 Hz berechnet."]
    if any(source.geometry.kind != "point" for source in case.sources()):
        sentences.append(
            "Linien, Flächen und Wände werden in Teilquellen zerlegt, die kleiner sind als das "
            f"{plain(case.settings.split_ratio)}-Fache ihres Abstands zum Immissionsort."
        )
    if any(source.d_omega or source.directivity for source in case.sources()):
        sentences.append("Raumwinkelmaß und Richtwirkung einer Quelle sind in D_c enthalten.")
    if any(barrier.kind == "berm" and barrier.enabled for barrier in case.project.barriers):
        sentences.append("Ein Wall schirmt wie eine Wand auf seiner Krone und reflektiert nicht.")
    if case.project.canopies:
        sentences.append(
            "Ein Vordach schirmt nicht ab. Für seine Reflexion erhält jede Quelle, die auch nur teilweise "
            "darunter liegt, in D_c den Zuschlag einer gleich nahen Spiegelquelle, höchstens 3 dB."
        )
    if case.project.foliage:
        sentences.append("Dichter Bewuchs dämpft nach Anhang A der Norm (A_misc).")
    yield _text(" ".join(sentences))
    if case.has_obstacles or case.project.terrain:
        yield _text(
            "Die Abschirmung wird nach Abschnitt 7.4 der Norm in der Auslegung der ISO/TR 17534-3 "
            f"{cite('ISO/TR 17534-3')} berechnet, über die Oberkanten und seitlich um die Hindernisse. Mit "
            "dem Umweg z, der Wellenlänge λ, dem Faktor C_3 für Mehrfachbeugung und der "
            "Witterungskorrektur K_met beträgt das Abschirmmaß:"
        )
        yield _formula("D_z = 10 lg[3 + (20 / λ) · C_3 · z · K_met]")
        reflections = (
            "Reflexionen werden nicht berechnet.",
            "Reflexionen erster Ordnung werden als Spiegelquellen mit eigener Abschirmung berechnet.",
            "Reflexionen bis zur zweiten Ordnung werden als Spiegelquellen mit eigener Abschirmung "
            "berechnet.",
        )[case.settings.reflection_order]
        yield _text(
            "Über die Oberkante ist D_z auf 20 dB, bei mehreren Kanten auf 25 dB begrenzt; die "
            f"Bodendämpfung wird darauf angerechnet. {reflections * case.has_obstacles}"
        )


def _assessment(case: Case) -> Iterator[Block]:
    yield Heading("Beurteilung", 2)
    yield _text(
        "Die geplanten Quellen bilden die Zusatzbelastung, die vorhandenen die Vorbelastung und beide "
        "zusammen die Gesamtbelastung (Nr. 2.4 TA Lärm). Deren Beurteilungspegel L_r wird mit dem "
        f"{case.limit_name} ({case.limit_symbol}) verglichen."
    )
    once = f"nach DIN 1333 {cite('DIN 1333')} in einem Schritt"
    if case.settings.rounding == "once":
        yield _text(
            f"Der Beurteilungspegel wird {once} aus dem ungerundeten Pegel auf ganze Dezibel gerundet, wie "
            f"es die Hinweise des LAI zur Auslegung der TA Lärm {cite('LAI-Auslegung')} vorsehen."
        )
    else:
        yield _text(
            "Der Beurteilungspegel wird zunächst auf eine Nachkommastelle und dann auf ganze Dezibel "
            f"gerundet. Das ergibt nie einen niedrigeren Wert als die Rundung, die {once} erfolgt und die "
            f"der LAI {cite('LAI-Auslegung')} vorsieht."
        )
