"""The works that a report can cite, and the abbreviations that it can use."""

import re
from collections.abc import Iterator, Sequence

from reports.document import Block, Facts, Heading, texts_of
from reports.text import ref, referenced_keys, symbols

_WORKS = {
    "BImSchG": (
        "Bundes-Immissionsschutzgesetz (BImSchG) in der Fassung der Bekanntmachung vom 17. Mai 2013, in "
        "der geltenden Fassung"
    ),
    "TA Lärm": "Technische Anleitung zum Schutz gegen Lärm (TA Lärm) vom 26. August 1998, geändert durch "
    "Verwaltungsvorschrift vom 1. Juni 2017",
    "DIN ISO 9613-2": "DIN ISO 9613-2: Akustik – Dämpfung des Schalls bei der Ausbreitung im Freien, Teil 2: "
    "Allgemeines Berechnungsverfahren, Oktober 1999",
    "ISO 9613-1": "ISO 9613-1 (Berechnung der Schallabsorption durch die Luft), 1993",
    "ISO/TR 17534-3": "ISO/TR 17534-3 (Empfehlungen zur qualitätsgesicherten Umsetzung der ISO 9613-2), 2015",
    "Interimsverfahren": "Dokumentation zur Schallausbreitung: Interimsverfahren zur Prognose der "
    "Geräuschimmissionen von Windkraftanlagen, Fassung 2015-05.1",
    "LAI-Hinweise": "Bund/Länder-Arbeitsgemeinschaft für Immissionsschutz (LAI): Hinweise zum "
    "Schallimmissionsschutz bei Windkraftanlagen, Stand 30. Juni 2016",
    "LAI-Auslegung": (
        "Bund/Länder-Arbeitsgemeinschaft für Immissionsschutz (LAI): Hinweise zur Auslegung der TA Lärm, "
        "Stand 24. Februar 2023"
    ),
    "BVerwG 7 C 4.24": "Bundesverwaltungsgericht, Urteil vom 23. Januar 2025, 7 C 4.24",
    "IEC TS 61400-14": "IEC TS 61400-14 (Angabe von Schallleistungspegel und Tonhaltigkeit von "
    "Windenergieanlagen), 2005",
    "DIN 1333": "DIN 1333: Zahlenangaben, Februar 1992",
    "DIN 45680": (
        "DIN 45680: Messung und Bewertung tieffrequenter Geräuschimmissionen in der Nachbarschaft, März 1997"
    ),
    "DIN 18005": (
        "Beiblatt 1 zu DIN 18005 Teil 1: Schallschutz im Städtebau – Schalltechnische Orientierungswerte "
        "für die städtebauliche Planung, Mai 1987"
    ),
    "16. BImSchV": "Verkehrslärmschutzverordnung (16. BImSchV) vom 12. Juni 1990, in der geltenden Fassung",
    "RLS-19": "Richtlinien für den Lärmschutz an Straßen (RLS-19), Ausgabe 2019",
    "Parkplatzlärmstudie": "Bayerisches Landesamt für Umwelt: Parkplatzlärmstudie, 6. Auflage, 2007",
    "VDI 2571": "VDI 2571: Schallabstrahlung von Industriebauten, August 1976 (zurückgezogen)",
    "VDI 3770": "VDI 3770: Emissionskennwerte von Schallquellen – Sport- und Freizeitanlagen, September 2012",
    "DIN EN 12354-4": (
        "DIN EN 12354-4: Bauakustik – Berechnung der akustischen Eigenschaften von Gebäuden aus den "
        "Bauteileigenschaften, Teil 4: Schallübertragung von Räumen ins Freie"
    ),
}
_ABBREVIATIONS = {
    "A_atm": "Dämpfung durch Luftabsorption",
    "A_bar": "Dämpfung durch Abschirmung",
    "A_div": "Dämpfung durch geometrische Ausbreitung",
    "A_gr": "Dämpfung durch den Bodeneffekt",
    "A_misc": "Dämpfung durch sonstige Effekte (Bewuchs)",
    "BImSchG": "Bundes-Immissionsschutzgesetz",
    "C_0": "Standortfaktor der meteorologischen Korrektur",
    "C_met": "Meteorologische Korrektur",
    "D_c": "Richtwirkungskorrektur",
    "dB(A)": "Dezibel, A-bewertet",
    "EPSG": "Verzeichnis der Kennungen von Koordinatensystemen",
    "IO": "Immissionsort",
    "IRW": "Immissionsrichtwert",
    "K_I": "Zuschlag für Impulshaltigkeit",
    "K_R": "Zuschlag für Ruhezeiten",
    "K_T": "Zuschlag für Ton- und Informationshaltigkeit",
    "K_TN": "Tonhaltigkeit im Nahbereich",
    "LAI": "Bund/Länder-Arbeitsgemeinschaft für Immissionsschutz",
    "L_e,max": "Maximal zulässiger Emissionspegel",
    "L_r": "Beurteilungspegel",
    "L_WA": "A-bewerteter Schallleistungspegel",
    "L_WA,r": "Beurteilter Schallleistungspegel, mit Zuschlägen und Zeitkorrektur",
    "OW": "Orientierungswert",
    "TA Lärm": "Technische Anleitung zum Schutz gegen Lärm",
    "WEA": "Windenergieanlage",
    "α": "Luftdämpfungskoeffizient",
    "σ_ges": "Gesamtunsicherheit",
    "σ_P": "Serienstreuung",
    "σ_Prog": "Unsicherheit des Prognosemodells",
    "σ_R": "Unsicherheit der Typvermessung",
}


def cite(work: str) -> str:
    """The work's number in brackets."""
    if work not in _WORKS:
        raise KeyError(work)
    return ref(work)


def with_citations(text: str) -> str:
    """An editable text, in which the first mention of a standard gets its number."""
    for work in ("DIN 45680", "LAI-Hinweise"):
        if mention := re.search(f"{work}n?", text):
            text = f"{text[: mention.end()]} {cite(work)}{text[mention.end() :]}"
    return text


def citation_labels(blocks: Sequence[Block]) -> dict[str, str]:
    """The cited works, numbered as they first occur."""
    cited = dict.fromkeys(key for text in texts_of(blocks) for key in referenced_keys(text) if key in _WORKS)
    return {work: f"[{index}]" for index, work in enumerate(cited, start=1)}


def back_matter(blocks: Sequence[Block]) -> Iterator[Block]:
    """The abbreviations and the works that `blocks` use."""
    text = " ".join(texts_of(blocks))
    entries = ((symbols(short), meaning) for short, meaning in _ABBREVIATIONS.items())
    yield Heading("Abkürzungen und Formelzeichen", new_page=True)
    yield Facts(
        [entry for entry in entries if re.search(rf"(?<!\w){re.escape(entry[0])}(?!\w)", text)], narrow=True
    )
    yield Heading("Literatur")
    yield Facts(
        [(label, _WORKS[work]) for work, label in citation_labels(blocks).items()], small=True, narrow=True
    )
