"""What keeps a pass reserved, and how an answer lifts that."""

import pytest

from calc.assessment.judgement import outcome_sentence
from calc.checks import check_project
from calc.engine import calculate
from calc.project_file import dump_project, parse_project
from tests.calc.assessment.scenes import judged, night, open_codes, site, unit
from tests.support import point_source, project_data, receiver, turbine

SLOPE = {"points": [[-500, -500, 100], [-500, 500, 100], [1500, -500, 120], [1500, 500, 120]]}
LINE = {"kind": "line", "points": [[0, 0], [0, 40]], "height": 1}
LOT = {"kind": "area", "points": [[0, 0], [20, 0], [20, 20], [0, 20]], "height": 0.5}
CARS = {"kind": "parking", "units": 2, "movements": 0.1, "k_pa": 0, "k_i": 4}


def farm(settings=None, **mode):
    return site(unit("W", "planned", 35, **mode), settings=settings or {})


def beside(**mode):
    return site(unit("W", "planned", 35), unit("V", "existing", 33, x=-800, **mode))


def limit(value, reason="Gemengelage", area="WA"):
    own = receiver(x=0, area=area, limit_night=value, limit_reason=reason)
    return site(unit("W", "planned", 35), receivers=[own])


def plant(emission, geometry=LINE, distance=300, **fields):
    source = point_source(geometry=geometry, day=emission, night=emission, **fields)
    return project_data(sources=[source], receivers=[receiver(x=-distance, area="WA")])


def house(x, y=0, residential=True):
    footprint = [[x, y + 60], [x + 10, y + 60], [x + 10, y + 70], [x, y + 70]]
    buildings = [{"id": "Haus", "footprint": footprint, "height": 8, "residential": residential}]
    return site(unit("W", "planned", 40.3), buildings=buildings)


def hall(x):
    building = {"id": "Halle", "footprint": [[x, -5], [40, -5], [40, 25], [x, 25]], "height": 8}
    return plant({"kind": "power", "lwa": 70}, LOT) | {"buildings": [building]}


def on_slope(ground, **content):
    return project_data(terrain=SLOPE, turbines=[turbine(ground=ground)], receivers=[receiver()], **content)


def reviewed(**review):
    return farm() | {"review": review}


def claimed(**claim):
    return farm() | {
        "claims": [{"receiver": "IO1", "period": "night", "load": "total", "level": 35.05} | claim]
    }


def registered(**fields):
    data = reviewed(register_units=[{"id": "SEE1", "x": -900, "y": 0}])
    return data | {
        "turbines": [*data["turbines"], turbine("K", x=-900, day_mode="W", night_mode="W", **fields)]
    }


def stopped(**modes):
    data = site(unit("W", "planned", 35), unit("W2", "planned", 30, y=400))
    data["turbines"][1] |= modes
    return data


def pressed(**mode):
    """The existing turbine decides: with its uncertainty, the total would be rated 42."""
    return site(unit("W", "planned", 36), unit("V", "existing", 39, x=-800, **mode))


def replacing(new, **mode):
    return site(unit("W", "planned", new), unit("Alt", "dismantled", 46, y=100, **mode))


def fixed(kind):
    own = receiver(x=0, area="WA", limit_night=38, limit_kind=kind, limit_reason="Plan 12")
    return site(unit("W", "planned", 37), unit("V", "existing", 35, x=-800), receivers=[own])


def home(source, x=20, height=8, area="WA", **content):
    """The receiver is far from the source, and the house is near it."""
    footprint = [[x, -5], [x + 10, -5], [x + 10, 5], [x, 5]]
    buildings = [{"id": "Haus", "footprint": footprint, "height": height, "residential": True}]
    receivers = [receiver(x=-150, area=area)]
    return project_data(sources=[source], buildings=buildings, receivers=receivers, **content)


def fan(lwa, **fields):
    emission = {"kind": "power", "lwa": lwa}
    return point_source(geometry=SPOT, day=emission, night=emission, **fields)


WALL = [{"id": "Wand", "line": [[10, -60], [10, 60]], "height": 6}]
SPOT = {"kind": "point", "points": [[0, 0]], "height": 1}
LORRY = {"kind": "lorry", "events": 1}
BLAST = {"kind": "power", "lwa": 102, "hours": 0.002}
POWER = {"kind": "power", "lwa": 70}
PROPAGATED = {"uncertainty": "propagated"}
# The code, a project with that reservation alone, and its sound neighbour.
CASES = [
    ("uncertainty-missing", lambda: farm({"uncertainty": "none"}), farm),
    ("uncertainty-missing", lambda: farm(surcharge=0), lambda: beside(surcharge=0)),
    ("uncertainty-unverified", lambda: farm(surcharge=0, basis="permit"), lambda: farm(basis="manufacturer")),
    (
        "uncertainty-unverified",
        lambda: farm(permit_level="upper_bound"),
        lambda: beside(permit_level="upper_bound"),
    ),
    ("sigma-too-small", lambda: farm(sigma_p=0.1, basis="permit"), lambda: beside(sigma_p=0.1)),
    ("sigma-too-small", lambda: farm(surcharge=0.1), lambda: farm(surcharge=2.1)),
    ("sigma-too-small", lambda: farm({"sigma_prognosis": 0}), farm),
    (
        "sigma-too-small",
        lambda: farm(PROPAGATED, sigma_emission=0),
        lambda: farm(PROPAGATED, sigma_emission=0.7),
    ),
    ("method-outdated", lambda: farm({"turbine_method": "general"}), farm),
    ("tonality", lambda: beside(k_tn=4), lambda: beside(k_tn=4, k_t=3)),
    ("tonality-measurement", lambda: farm(k_t=3), lambda: farm(k_tn=2)),
    ("lwa-understated", lambda: farm(lwa_by_hub_wind=[[9, 120]]), lambda: farm(lwa_by_hub_wind=[[9, 90]])),
    ("limit-override", lambda: limit(43, " "), lambda: limit(37, None)),
    ("limit-above-mixed", lambda: limit(45.5), lambda: limit(45)),
    ("limit-above-mixed", lambda: limit(51, area="GE"), lambda: limit(48, area="GE")),
    (
        "allowance-unsupported",
        lambda: site(unit("W", "planned", 40.4), unit("V", "existing", 30, x=-800)),
        lambda: site(unit("W", "planned", 40.4), unit("V", "existing", 30.1, x=-800)),
    ),
    (
        "peak-missing",
        lambda: plant({"kind": "lorry", "events": 1}),
        lambda: plant({"kind": "lorry", "events": 1}, lwa_max=108),
    ),
    ("peak-missing", lambda: plant(POWER | {"events": 1}), lambda: plant(POWER)),
    ("peak-missing", lambda: plant(POWER, name="Be- und Entladung"), lambda: plant(POWER, name="Lüfter")),
    (
        "peak-missing",
        lambda: plant({"kind": "road", "lorries": 1, "speed": 30}),
        lambda: plant({"kind": "road", "cars": 1, "speed": 30}),
    ),
    ("peak-missing", lambda: plant(CARS, LOT, distance=30), lambda: plant(CARS, LOT, distance=45)),
    (
        "peak-missing",
        lambda: plant(POWER, name="Containerwechsel"),
        lambda: plant(POWER, name="Lkw-Kühlaggregat"),
    ),
    ("peak-missing", lambda: plant(BLAST, SPOT, distance=45), lambda: plant(BLAST, SPOT, distance=60)),
    ("peak-too-low", lambda: plant(POWER, SPOT, lwa_max=65), lambda: plant(POWER, SPOT, lwa_max=70)),
    ("peak-too-low", lambda: plant(CARS, LOT, lwa_max=80), lambda: plant(CARS, LOT, lwa_max=97.5)),
    ("peak-too-low", lambda: plant(LORRY, lwa_max=80), lambda: plant(LORRY, lwa_max=108)),
    ("tonality", lambda: beside(k_tn=4, k_t=0.1), lambda: beside(k_tn=2)),
    ("tonality-measurement", lambda: farm(k_t=6, k_tn=0), lambda: farm(k_tn=0)),
    ("limit-override", lambda: limit(43, "-"), lambda: limit(43)),
    (
        "uncertainty-missing",
        lambda: pressed(basis="measured", surcharge=0),
        lambda: pressed(basis="permit", surcharge=0),
    ),
    ("repowering-undecided", lambda: replacing(45, basis="permit"), lambda: replacing(43.5, basis="permit")),
    (
        "repowering-undecided",
        lambda: replacing(44, basis="permit"),
        lambda: replacing(44, basis="permit", permit_level="lw"),
    ),
    ("exception-on-plan-limit", lambda: fixed("development_plan"), lambda: fixed("gemengelage")),
    ("rare-event-turbines", lambda: farm({"limit_basis": "rare_event"}), farm),
    ("building-louder", lambda: home(fan(60, lwa_max=100)), lambda: home(fan(60, lwa_max=90))),
    ("building-louder", lambda: home(fan(82), area="GE"), lambda: home(fan(76), area="GE")),
    (
        "building-louder",
        lambda: home(fan(80), height=21, barriers=WALL),
        lambda: home(fan(80), barriers=WALL),
    ),
    ("source-silent", lambda: stopped(day_mode=None, night_mode=None), lambda: stopped(night_mode=None)),
    ("source-silent", lambda: plant(None), lambda: plant(POWER)),
    ("source-indoors", lambda: hall(15), lambda: hall(21)),
    (
        "value-implausible",
        lambda: site(unit("W", "planned", 35), receivers=[receiver(x=0, height=88)]),
        lambda: site(unit("W", "planned", 35), receivers=[receiver(x=0, height=8)]),
    ),
    ("ground-terrain", lambda: on_slope(130), lambda: on_slope(110)),
    (
        "ground-terrain",
        lambda: on_slope(110, sources=[point_source(x=400)]),
        lambda: on_slope(106, sources=[point_source(x=400)]),
    ),
    ("building-louder", lambda: house(100), lambda: house(100, residential=False)),
    ("building-louder", lambda: house(800, 200), lambda: house(800, 600)),
    (
        "register-missing",
        lambda: registered(role="ignored"),
        lambda: registered(role="ignored", note="Abgebaut"),
    ),
    (
        "register-missing",
        lambda: reviewed(register_units=[{"id": "SEE1", "x": -900, "y": 0}]),
        lambda: registered(role="existing"),
    ),
    (
        "printout-gap",
        lambda: reviewed(notes=[{"kind": "unreadable", "message": "Zeile 7"}]),
        lambda: reviewed(notes=[{"kind": "assumption", "message": "Zeile 7"}]),
    ),
    (
        "printout-contradiction",
        lambda: reviewed(notes=[{"kind": "contradiction", "message": "Zeile 7"}]),
        farm,
    ),
    ("level-mismatch", lambda: claimed(level=41.5), claimed),
    ("limit-mismatch", lambda: claimed(limit=35), lambda: claimed(limit=40)),
    (
        "spectrum-sum",
        lambda: plant(POWER | {"octaves": [50] * 8}),
        lambda: plant(POWER | {"octaves": [61] * 8}),
    ),
]


@pytest.mark.parametrize(("code", "doubtful", "sound"), CASES, ids=[case[0] for case in CASES])
def test_each_reservation_holds_until_it_is_answered(code, doubtful, sound):
    data = doubtful()
    report = check_project(parse_project(data))
    assert (report.judgement.outcome, open_codes(report.judgement)) == ("reserved", [code])
    assert code in {finding.code for finding in report.findings}
    assert judged(sound()).outcome == "no_objection"
    # As the database keeps it, with the defaults written out.
    stored = dump_project(parse_project(data)) | {
        "report": {"answers": {report.judgement.reservations[0].key: "Belegt."}}
    }
    answered = judged(stored)
    assert (answered.outcome, answered.reservations[0].author_answer) == ("no_objection", "Belegt.")
    assert "Ein Vorbehalt ist von der Bearbeitung beantwortet." in answered.summary


@pytest.mark.parametrize("doubtful", [lambda: beside(k_tn=4), lambda: claimed(level=41.5)])
def test_an_answered_error_no_longer_fails_the_check_unless_the_reviewer_rejects_the_answer(doubtful):
    data = doubtful()
    key = judged(data).reservations[0].key
    answered = data | {"report": {"answers": {key: "Belegt."}}}
    reports = [
        check_project(parse_project(d)) for d in (data, answered, answered | {"review": {"rejected": [key]}})
    ]
    assert [(r.judgement.outcome, r.count("error")) for r in reports] == [
        ("reserved", 1),
        ("no_objection", 0),
        ("reserved", 1),
    ]


def test_an_answer_on_a_peak_lapses_when_the_source_comes_nearer():
    lorry = {"kind": "lorry", "events": 1}
    answered = {"report": {"answers": {judged(plant(lorry)).reservations[0].key: "Weit entfernt."}}}
    assert judged(plant(lorry, distance=302) | answered).outcome == "no_objection"
    assert judged(plant(lorry, distance=150) | answered).outcome == "reserved"


def test_the_closest_pass_may_be_a_peak():
    judgement = judged(plant(POWER, SPOT, distance=60, lwa_max=105))
    assert 0 < night(judgement).peak_margin < 3 < night(judgement).margin
    assert "IO1 (Nacht, Spitzenpegel)" in outcome_sentence(judgement)


def test_a_peak_that_reaches_its_limit_puts_a_place_into_the_impact_area():
    def assessed(lwa_max):
        return (
            calculate(parse_project(plant(POWER, SPOT, distance=60, lwa_max=lwa_max)))
            .receivers[0]
            .periods["night"]
        )

    reaching = 100 + 60 - assessed(100).peak.level
    assert (assessed(reaching - 1).in_impact_area, assessed(reaching).in_impact_area) == (False, True)


def test_a_narrow_threshold_puts_no_place_outside_the_impact_area():
    units = unit("W", "planned", 33), unit("V", "existing", 44, x=-800)
    assert night(judged(site(*units, settings={"impact_threshold": 6}))).ground == "irrelevant"


def test_an_answer_lapses_with_what_it_was_about():
    answers = {judged(limit(46)).reservations[0].key: "Bescheid von 2021"}
    assert judged(limit(46) | {"review": {"answers": answers}}).outcome == "no_objection"
    assert judged(limit(50) | {"review": {"answers": answers}}).outcome == "reserved"


@pytest.mark.parametrize("text", [" \n", "-", "?", "x"])
def test_an_answer_without_a_word_is_none(text):
    key = judged(limit(46)).reservations[0].key
    assert judged(limit(46) | {"report": {"answers": {key: text}}}).outcome == "reserved"


def test_an_answer_does_not_lift_an_objection():
    data = site(unit("W", "planned", 41, surcharge=0))
    answers = {entry.key: "Belegt." for entry in judged(data).reservations}
    assert answers and judged(data | {"report": {"answers": answers}}).outcome == "objection"


def test_a_receivers_own_reservation_shows_in_its_ruling():
    assert (night(judged(limit(46))).label, night(judged(limit(45))).label) == (
        "eingehalten, Vorbehalt",
        "eingehalten",
    )
    assert judged(limit(46)).rulings["IO1"]["weekday"].label == "eingehalten"


def test_houses_behind_a_wall_do_not_hide_one_in_the_open():
    data = home(fan(84), x=-35, barriers=[WALL[0] | {"height": 12}])
    squares = ([[14, y], [17, y], [17, y + 2], [14, y + 2]] for y in range(-15, 15, 3))
    data["buildings"] += (
        {"id": f"H{n}", "footprint": square, "height": 4, "residential": True}
        for n, square in enumerate(squares)
    )
    assert "Haus" in [entry.subject for entry in judged(data).open_reservations]
