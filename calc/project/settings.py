"""The settings of a calculation. Each is declared here, once, with all its words."""

from typing import Annotated, Literal

from pydantic import Field

from calc.basics.german import METHOD_NAMES
from calc.project.base import GroundFactor, Model, Number, Sigma
from calc.project.declarations import Setting, declared_settings

Rounding = Literal["once", "twice"]

_TURBINES = "Windenergieanlagen"
_PROPAGATION = "Ausbreitung"
_ASSESSMENT = "Beurteilung"


class Settings(Model):
    turbine_method: Annotated[
        Literal["interim", "alternative", "general"],
        Setting(
            "Verfahren für Windenergieanlagen",
            group=_TURBINES,
            help="Die LAI-Hinweise (2016) verlangen für hohe Quellen das Interimsverfahren. Die beiden "
            "Verfahren der DIN ISO 9613-2 dienen dazu, ältere Gutachten nachzurechnen.",
            choices=METHOD_NAMES,
            report_label="Windenergieanlagen",
            report_text="DIN ISO 9613-2, {value}",
        ),
    ] = "interim"
    """Propagation method of the turbines."""
    uncertainty: Annotated[
        Literal["emission", "propagated", "none"],
        Setting(
            "Unsicherheit",
            group=_TURBINES,
            help="Nach den LAI-Hinweisen erhält der Schallleistungspegel den Zuschlag für die obere "
            "Vertrauensbereichsgrenze. Ältere Gutachten schlagen ihn erst am Immissionsort auf.",
            choices={
                "emission": "Zuschlag auf die Emission",
                "propagated": "Fortpflanzung zum Immissionsort",
                "none": "Kein Zuschlag",
            },
            report_label="Unsicherheit der WEA",
            report_choices={"propagated": "bis zum Immissionsort fortgepflanzt", "none": "kein Zuschlag"},
        ),
    ] = "emission"
    """How the turbines' uncertainty enters: on the sound power, at the receiver, or not at all."""
    sigma_prognosis: Annotated[
        Sigma,
        Setting(
            "Prognoseunsicherheit",
            unit="dB",
            group=_TURBINES,
            help="Standardabweichung der Ausbreitungsrechnung; beim Interimsverfahren 1,0 dB.",
            report_label="Prognosemodell σ_Prog",
        ),
    ] = 1.0
    """Standard deviation of the propagation model, dB."""
    uncertainty_groups: Annotated[
        Literal["mode", "turbine"],
        Setting(
            "Abhängigkeit der Unsicherheiten",
            group=_TURBINES,
            help="Nur bei Fortpflanzung: ob Anlagen mit denselben Emissionsdaten in dieselbe Richtung "
            "abweichen. Das ergibt den größeren Zuschlag.",
            choices={"mode": "Gleicher Typ und Modus gemeinsam", "turbine": "Jede Anlage für sich"},
            report_choices={"mode": "je Typ und Modus", "turbine": "je Anlage"},
        ),
    ] = "mode"
    """Under `propagated`: turbines of one type and mode err together, or each on its own."""
    reference_8khz: Annotated[
        Number,
        Field(ge=-100, le=-10),
        Setting(
            "Referenzspektrum bei 8 kHz",
            unit="dB",
            group=_TURBINES,
            help="Abstand zum Summenpegel für Modi ohne Oktavpegel. Das Referenzspektrum der LAI nennt für"
            " diese Oktave keinen Wert.",
        ),
    ] = -20
    """The reference spectrum at 8 kHz, where the LAI gives no value, dB relative to LWA."""
    source_method: Annotated[
        Literal["alternative", "general"],
        Setting(
            "Verfahren für gewerbliche Quellen",
            group=_PROPAGATION,
            help="Bodendämpfung nach Nr. 7.3.2 (alternativ, A-bewertet) oder Nr. 7.3.1 (allgemein, je "
            "Oktave) der DIN ISO 9613-2.",
            choices={key: METHOD_NAMES[key] for key in ("alternative", "general")},
            report_label="Gewerbliche Quellen",
            report_text="DIN ISO 9613-2, {value}",
        ),
    ] = "alternative"
    """Ground method of all other sources."""
    ground_factor: Annotated[
        GroundFactor,
        Setting(
            "Bodenfaktor G",
            group=_PROPAGATION,
            help="Für das allgemeine Verfahren außerhalb aller Bodenflächen: 0 ist hart, 1 porös.",
        ),
    ] = 0.5
    """G outside all ground zones."""
    c0: Annotated[
        Number,
        Field(ge=0, le=5),
        Setting(
            "Meteorologischer Faktor C₀",
            unit="dB",
            group=_PROPAGATION,
            help="0 rechnet mit Mitwind in alle Richtungen. Das Interimsverfahren verwendet den Faktor "
            "nicht.",
            report_label="Meteorologischer Faktor C_0",
        ),
    ] = 0
    """Site factor of the meteorological correction, dB. The interim method ignores it."""
    temperature: Annotated[
        Number,
        Field(ge=-20, le=50),
        Setting(
            "Lufttemperatur",
            unit="°C",
            group=_PROPAGATION,
            help="Für die Luftabsorption. Das Interimsverfahren rechnet immer mit 10 °C.",
        ),
    ] = 10
    """Air temperature, °C. The interim method always uses 10."""
    humidity: Annotated[
        Number,
        Field(ge=10, le=100),
        Setting(
            "Relative Luftfeuchte",
            unit="%",
            group=_PROPAGATION,
            help="Für die Luftabsorption. Das Interimsverfahren rechnet immer mit 70 %.",
        ),
    ] = 70
    """Relative humidity, %. The interim method always uses 70."""
    reflection_order: Annotated[
        int,
        Field(strict=True, ge=0, le=2),
        Setting(
            "Reflexionen",
            group=_PROPAGATION,
            help="Wie oft ein Strahl an Gebäuden und Schirmen reflektiert werden darf.",
            choices={0: "Keine", 1: "Erste Ordnung", 2: "Bis zur zweiten Ordnung"},
            report_label="Reflexionsordnung",
            report_choices={0: "0", 1: "1", 2: "2"},
        ),
    ] = 1
    """The most reflections on one ray."""
    split_ratio: Annotated[
        Number,
        Field(ge=0.02, le=0.5),
        Setting(
            "Zerlegungsfaktor",
            group=_PROPAGATION,
            help="Teilstücke von Linien, Flächen und Wänden bleiben kleiner als dieser Anteil ihres "
            "Abstands zum Immissionsort. Ein kleinerer Wert rechnet feiner und länger.",
            report_label="Größe der Teilquellen",
            report_text="unter dem {value}-Fachen des Abstands",
        ),
    ] = 0.5
    """A piece of a line, area or wall is smaller than this share of its distance to the receiver."""
    precision: Annotated[
        Literal["fast", "exact"],
        Setting(
            "Rechengenauigkeit",
            group=_PROPAGATION,
            help="Bei dichter Bebauung verfolgt die schnelle Rechnung von schwachen Strahlen nur eine "
            "Stichprobe. Sie weicht an Immissionsorten bis 0,05 dB ab, in Karten bis 0,2 dB. Wo die "
            "Bewertung "
            "daran hängen könnte, wird exakt nachgerechnet.",
            choices={"fast": "Schnell", "exact": "Exakt (bei dichter Bebauung sehr langsam)"},
            report_choices={"fast": "schnell", "exact": "exakt"},
        ),
    ] = "fast"
    """`fast` samples the faint rays where there are many walls; `exact` follows them all."""
    limit_basis: Annotated[
        Literal["ta_laerm", "rare_event", "din_18005"],
        Setting(
            "Grundlage der Richtwerte",
            group=_ASSESSMENT,
            help="Gilt für alle Immissionsorte, die keinen eigenen Richtwert haben.",
            choices={
                "ta_laerm": "TA Lärm Nr. 6.1",
                "rare_event": "Seltene Ereignisse, TA Lärm Nr. 6.3",
                "din_18005": "Orientierungswerte der DIN 18005",
            },
            report_label="{limit}e",
            report_choices={
                "ta_laerm": "Nr. 6.1 TA Lärm",
                "rare_event": "seltene Ereignisse, Nr. 6.3 TA Lärm",
                "din_18005": "Beiblatt 1 zu DIN 18005",
            },
        ),
    ] = "ta_laerm"
    """The areas' limits: TA Lärm 6.1, its rare events (6.3), or DIN 18005 Beiblatt 1."""
    legal_basis: Annotated[
        Literal["section_5", "section_22"],
        Setting(
            "Art der Anlage",
            group=_ASSESSMENT,
            help="Die meisten Märkte und Werkstätten brauchen keine Genehmigung nach dem BImSchG. Für sie "
            "stützt sich das Gutachten auf § 22 BImSchG und Nr. 4.2 TA Lärm.",
            choices={
                "section_5": "Genehmigungsbedürftig (§ 5 BImSchG)",
                "section_22": "Nicht genehmigungsbedürftig (§ 22 BImSchG)",
            },
        ),
    ] = Field(default="section_5", exclude_if=lambda value: value == "section_5")
    """Whether the plant needs an immission permit (TA Lärm 3.2) or not (4.2). It changes no verdict."""
    development_plan: Annotated[
        Literal["none", "din_18005"],
        Setting(
            "Bebauungsplan",
            group=_ASSESSMENT,
            help="Dient das Gutachten auch einem Bebauungsplan, vergleicht es die Pegel zusätzlich mit den "
            "Orientierungswerten. Die Beurteilung nach TA Lärm bleibt davon unberührt.",
            choices={"none": "Keiner", "din_18005": "DIN 18005 zusätzlich zeigen"},
        ),
    ] = Field(default="none", exclude_if=lambda value: value == "none")
    """`din_18005` makes the report show the guide values beside the limits."""
    map_height: Annotated[
        Number,
        Field(ge=0.5, le=100),
        Setting(
            "Höhe der Lärmkarten",
            unit="m",
            group=_PROPAGATION,
            help="Über Grund, im Editor und im Gutachten. Die Immissionsorte haben ihre eigene Höhe.",
        ),
    ] = Field(default=5, exclude_if=lambda value: value == 5)
    """Of the cells of every noise map, above ground."""
    rounding: Annotated[
        Rounding,
        Setting(
            "Rundung",
            group=_ASSESSMENT,
            help="Aus 40,46 dB(A) werden einmal gerundet 40, über 40,5 gerundet 41 dB(A). Wo die Bewertung"
            " daran hängt, weist das Ergebnis darauf hin.",
            choices={"once": "Einmal, auf ganze dB", "twice": "Zweimal, über eine Nachkommastelle"},
            report_choices={
                "once": "einmal, auf ganze dB",
                "twice": "zweimal, auf 0,1 dB und dann auf ganze dB",
            },
        ),
    ] = "once"
    """`once` rounds the exact level to whole dB; `twice` goes through one decimal."""
    impact_threshold: Annotated[
        Number,
        Field(ge=6, le=30),
        Setting(
            "Grenze des Einwirkungsbereichs",
            unit="dB",
            group=_ASSESSMENT,
            help="Der Einwirkungsbereich endet so weit unter dem Richtwert; nach Nr. 2.2 TA Lärm sind es "
            "10 dB.",
            report_label="Einwirkungsbereich",
            report_text="bis {value} unter dem {limit}",
        ),
    ] = 10
    """The impact area ends this many dB below the limit."""


SETTINGS = declared_settings(Settings)
"""By key, in the order of the form and the report."""
