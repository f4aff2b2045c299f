"""The conclusion follows the verdicts."""

import pytest

from calc.assessment.judgement import judge
from calc.basics.german import number
from calc.basics.levels import round_half_up
from calc.engine import calculate
from reports.gutachten import write_report
from tests.reports.cases import AUTHOR, CONCLUSIONS, farm, wording
from tests.reports.reading import docx_text, pdf_text, xlsx_sheets
from tests.support import point_source, project, receiver, turbine

APPROVAL = "bestehen gegen das Vorhaben keine Bedenken"
REFUSAL = "Das Vorhaben erfüllt die Anforderungen der TA Lärm in der untersuchten Form nicht"
COMPLIES = "Die Immissionsrichtwerte der TA Lärm werden eingehalten."
NO_EXISTING = "Eine Vorbelastung ist nicht angesetzt"
IRRELEVANT, TOLERATED, PRIVILEGED = (
    f"steht dem Vorhaben nach {clause} nicht entgegen"
    for clause in ("Nr. 3.2.1 Abs. 2 TA Lärm", "Nr. 3.2.1 Abs. 3 TA Lärm", "§ 16b Abs. 3 BImSchG")
)
SENTENCES = {APPROVAL, REFUSAL, COMPLIES, NO_EXISTING, IRRELEVANT, TOLERATED, PRIVILEGED}


def sentences_in(text):
    return {sentence for sentence in SENTENCES if sentence in text}


@pytest.mark.parametrize(
    ("kind", "verdict", "sentences"),
    [
        ("complies", "eingehalten", {COMPLIES, APPROVAL}),
        ("no existing load", "eingehalten", {COMPLIES, APPROVAL, NO_EXISTING}),
        ("irrelevant", "irrelevant", {IRRELEVANT, APPROVAL}),
        ("tolerated", "zulässig (+1 dB)", {TOLERATED, APPROVAL}),
        ("exceeds", "überschritten", {REFUSAL, NO_EXISTING}),
        ("repowering", "zulässig (§ 16b)", {PRIVILEGED, APPROVAL, NO_EXISTING}),
    ],
)
def test_each_kind_of_conclusion_in_each_format(kind, verdict, sentences, tmp_path):
    result = calculate(CONCLUSIONS[kind])
    night = result.receivers[0].periods["night"]
    ruling = judge(CONCLUSIONS[kind], result).rulings["IO1"]["night"]
    margin, level = ruling.margin, number(night.total, ruling.decimals)
    pdf, docx, xlsx = (tmp_path / f"report.{suffix}" for suffix in ("pdf", "docx", "xlsx"))
    for file in (pdf, docx, xlsx):
        write_report(CONCLUSIONS[kind], result, file)
    for text in (pdf_text(pdf), docx_text(docx)):
        assert sentences_in(text) == sentences
        assert f"IO1 40 {level} {night.rated} {number(margin, 2)} {verdict}" in text
        assert ("überschritten" in text) == (COMPLIES not in sentences)
        assert "ENTWURF" not in text
    summary = next(rows for title, rows in xlsx_sheets(xlsx).items() if title.endswith("in der Nacht"))
    assert summary[3] == (
        "IO1",
        None,
        40,
        round_half_up(night.total, ruling.decimals),
        night.rated,
        round_half_up(margin, 2),
        verdict,
    )


def test_one_exceeded_receiver_outweighs_the_others():
    receivers = [receiver("IO1", x=0, area="WA"), receiver("IO2", x=0, y=3000), receiver("IO3", x=0, y=-3000)]
    text = wording(farm(turbine(x=550), receivers=receivers))
    assert "werden an den Immissionsorten IO2 und IO3 tags und nachts eingehalten" in text
    assert "Der Immissionsrichtwert wird nachts am Immissionsort IO1 um 3 dB überschritten." in text
    assert sentences_in(text) == {REFUSAL, NO_EXISTING}


def test_a_repowering_that_is_louder_is_refused():
    text = wording(farm(turbine(x=550), turbine("A1", x=-600, role="dismantled")))
    assert "Auch § 16b Abs. 3 BImSchG greift dort nicht" in text
    assert "Die Anlage A1 ist dauerhaft stillzulegen, bevor die geplante Anlage in Betrieb geht." in text
    assert REFUSAL in text


def test_repowering_does_not_excuse_a_commercial_source():
    turbines = turbine(x=2000), turbine("A1", x=-1500, role="dismantled")
    text = wording(farm(*turbines, sources=[point_source(x=60, lwa=95)]))
    assert sentences_in(text) == {REFUSAL, NO_EXISTING}


def test_a_verdict_that_hangs_on_the_rounding_is_named():
    level = calculate(farm(turbine(x=800))).receivers[0].periods["night"].total
    types = [{"id": "T", "modes": [{"id": "loud", "lwa": 106 + 40.47 - level}]}]
    once = wording(farm(turbine(x=800), turbine_types=types))
    twice = wording(farm(turbine(x=800), turbine_types=types, settings={"rounding": "twice"}))
    assert COMPLIES in once and "so lautete sie nachts am Immissionsort IO1 „überschritten“" in once
    assert "Pegel von 40,47 dB(A) gegenüber, gerundet 40 dB(A)" in once
    assert REFUSAL in twice and "so lautete sie nachts am Immissionsort IO1 „eingehalten“" in twice


@pytest.mark.parametrize(
    ("peak", "sentence", "outcome"),
    [
        (None, "Kurzzeitige Geräuschspitzen sind nicht geprüft", APPROVAL),
        (95, "Die zulässigen Spitzenpegel werden eingehalten.", APPROVAL),
        (120, "Der zulässige Spitzenpegel wird nachts am Immissionsort IO1 überschritten.", REFUSAL),
    ],
)
def test_peaks_count_although_the_rated_level_complies(peak, sentence, outcome):
    text = wording(farm(sources=[point_source(x=100, lwa=80, lwa_max=peak)]))
    assert sentence in text
    assert sentences_in(text) & {APPROVAL, REFUSAL} == {outcome}


def test_a_neighbours_peak_is_reported_but_not_held_against_the_plan():
    text = wording(farm(turbine(x=1500), sources=[point_source(x=100, lwa=70, lwa_max=120, role="existing")]))
    assert "überschritten. Die lauteste Spitze stammt dort von der Vorbelastung." in text
    assert APPROVAL in text


@pytest.mark.parametrize(("lorries", "measures"), [(0.1, False), (100, True)])
def test_traffic_on_public_roads(lorries, measures):
    road = {
        "id": "K1",
        "line": [[-100, 12], [100, 12]],
        "other_day": {"cars": 30},
        "site_day": {"lorries": lorries},
    }
    text = wording(farm(sources=[point_source(x=100, lwa=80)], public_roads=[road]))
    assert ("erfordert am Immissionsort IO1 organisatorische Maßnahmen" in text) == measures
    assert ("so weit wie möglich zu vermindern" in text) == measures
    assert ("erfordert keine Maßnahmen nach Nr. 7.4" in text) != measures


def test_rare_events_are_limited_in_number():
    text = wording(farm(turbine(x=550), settings={"limit_basis": "rare_event"}))
    assert "gilt nur für seltene Ereignisse" in text and "auf zehn Tage oder Nächte" in text


def test_a_development_plan_weighs_and_permits_nothing():
    turbines = CONCLUSIONS["tolerated"].model_dump(mode="json")["turbines"]
    text = wording(farm(*turbines, settings={"limit_basis": "din_18005"}))
    assert "Die Orientierungswerte der DIN 18005 werden überschritten." in text
    assert not sentences_in(text)
    assert not [word for word in ("Nebenbestimmung", "+1 dB", "Immissionsrichtwert") if word in text]


def test_existing_plants_alone_are_not_approved():
    text = wording(farm(turbine(x=550, role="existing")))
    assert "Die vorhandenen Anlagen überschreiten" in text and "irrelevant" not in text
    assert not sentences_in(text)


def test_a_tonal_turbine_is_not_approved():
    types = [{"id": "T", "modes": [{"id": "loud", "lwa": 100, "k_tn": 3}]}]
    text = wording(farm(turbine(x=1500), turbine_types=types))
    assert "nicht dem Stand der Technik" in text and APPROVAL not in text


def test_a_silent_night_has_no_level():
    text = wording(farm(turbine(x=550, night_mode=None)))
    assert "Nachts ist keine ihrer Quellen in Betrieb." in text
    assert "Die Anlage W1 ist nachts abzuschalten." in text


@pytest.mark.parametrize(
    ("count", "phrases"),
    [
        (
            1,
            [
                "den Betrieb einer Windenergieanlage des Typs T.",
                "Geplant ist eine",
                "Untersucht wird ein Immissionsort",
            ],
        ),
        (2, ["von zwei Windenergieanlagen des Typs T.", "Geplant sind zwei", "an beiden Immissionsorten"]),
        (
            13,
            ["von 13 Windenergieanlagen", "Untersucht werden 13 Immissionsorte", "an allen Immissionsorten"],
        ),
    ],
)
def test_singular_and_plural(count, phrases):
    turbines = [turbine(f"W{n}", x=4000, y=400 * n) for n in range(count)]
    text = wording(farm(*turbines, receivers=[receiver(f"IO{n}", x=0, y=50 * n) for n in range(count)]))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_special_receivers_and_ignored_turbines_are_explained():
    receivers = [
        receiver(x=0, area="WA", limit_night=43, limit_reason="Gemengelage am Gewerbegebiet"),
        receiver("B1", x=0, y=300, polygon=[[0, 300], [80, 300], [80, 380]]),
    ]
    ignored = turbine("K1", x=300, role="ignored", note="Stillgelegt seit 2019")
    text = wording(farm(turbine(x=900), ignored, receivers=receivers))
    phrases = [
        "Gemengelage am Gewerbegebiet",
        "Nr. 6.7 TA Lärm",
        "B1 ist eine Baufläche",
        "Stillgelegt seit 2019",
    ]
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_doubtful_and_unverified_input_is_disclosed():
    types = [{"id": "T", "modes": [{"id": "loud", "lwa": 106, "octaves": [90] * 8}]}]
    brake = point_source(x=400, lwa=70, lwa_max=108, presets=["peak-air-brake"])
    doubtful = project(
        turbine_types=types,
        turbines=[turbine(x=2000)],
        sources=[brake],
        receivers=[receiver(x=0)],
        report=AUTHOR,
    )
    appendix = wording(doubtful, part="assumptions")
    assert calculate(doubtful).notes[0] in appendix
    assert "† Der Ansatz „Druckluftbremse am Lkw“" in appendix
    assert "Die Hinweise in Kapitel" in wording(doubtful)
