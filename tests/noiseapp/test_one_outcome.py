"""Every place that shows an outcome shows the same one, on random wind, commercial and mixed projects."""

import datetime
import json
import math
import random
from collections import Counter

import pytest
from django.urls import reverse
from lxml import html

from calc.assessment.judgement import OUTCOME_NAMES, judge
from calc.engine import calculate
from calc.planning.optimiser import optimise
from calc.planning.options import Options
from calc.project_file import parse_project, project_json
from noiseapp.accounts.models import Organisation
from noiseapp.calculations.services import start_calculation
from noiseapp.projects.services import create_project
from noiseapp.reviews.checking import check_own_project
from noiseapp.reviews.submitting import submit
from reports.document import texts_of
from reports.review_note import Review, review_note
from tests.noiseapp.reviews.cases import client_of, issue
from tests.reports.cases import wording
from tests.support import point_source, project_data, receiver, turbine

SEEDS_EVERYWHERE, SEEDS_FOR_THE_LAW = range(18), range(120)
REVIEW = Review("Kreis", "1", "Büro", "Fassung 1", "", datetime.date(2026, 3, 2), "in Prüfung", False, "", [])


def random_project(seed):
    """Near its limits, so that every ground occurs. Some have doubts, and some of those are answered."""
    rng = random.Random(seed)

    def rarely(**fields):
        return fields if rng.random() < 0.1 else {}

    def place(near, far):
        distance, angle = rng.uniform(near, far), rng.uniform(0, 1.5)
        return {"x": distance * math.cos(angle), "y": distance * math.sin(angle)}

    roles = rng.choices(
        [["planned"], ["planned", "existing"], ["planned", "dismantled"], ["existing"]], [2, 5, 4, 1]
    )[0]
    has_turbines, has_sources = [(True, False), (False, True), (True, True)][seed % 3]
    data = project_data(
        name=f"Fall {seed}",
        settings={
            "rounding": rng.choice(["once", "twice"]),
            "uncertainty": rng.choice(["emission", "propagated"]),
        }
        | rarely(limit_basis="din_18005"),
        turbines=[
            turbine(f"W{n}", role=role, **place(550, 1000 if "dismantled" in roles else 2000))
            for n, role in enumerate(roles)
            if has_turbines
        ],
        sources=[
            point_source(
                f"Q{n}",
                role=role,
                lwa=rng.uniform(74, 92),
                **place(90, 160),
                **rarely(lwa_max=115),
                **rarely(name="Verladung"),
            )
            for n, role in enumerate(roles)
            if has_sources
        ],
        receivers=[
            receiver("IO1", x=0, area="WA", **rarely(limit_night=47, limit_reason="Gemengelage")),
            receiver("IO2", x=-40),
        ],
        **rarely(review={"notes": [{"kind": "unreadable", "message": "Seite 3"}]}),
    )
    data["turbine_types"][0]["modes"][0] |= rarely(surcharge=0) | rarely(k_tn=3) | rarely(sigma_p=0.2)
    if "existing" in roles and has_turbines and rng.random() < 0.4:
        data["turbines"][0] |= place(1300, 2600)
        data["turbines"][-1] |= place(450, 600)
    if rng.random() < 0.3:
        project = parse_project(data)
        answers = {
            entry.key: "Belegt." for entry in judge(project, calculate(project, paths=False)).reservations
        }
        data["report"] = {"answers": answers}
    return parse_project(data)


def on_page(client, url):
    return set(html.fromstring(client.get(url).content).xpath("//main//@data-outcome"))


def in_sentence(text):
    return {outcome for outcome, name in OUTCOME_NAMES.items() if f"Ergebnis: {name}." in text}


def in_gutachten(text):
    refusals = (
        "in der untersuchten Form nicht",
        "Anlagen überschreiten die Werte",
        "DIN 18005 werden überschritten",
    )
    passes = (
        "keine Bedenken",
        "halten die Immissionsrichtwerte ein",
        "DIN 18005 werden eingehalten",
        "angesetzten Werte werden eingehalten",
    )
    phrases = {"objection": refusals, "reserved": ("unter Vorbehalt",), "no_objection": passes}
    return {outcome for outcome, words in phrases.items() if any(phrase in text for phrase in words)}


@pytest.mark.parametrize("seed", SEEDS_EVERYWHERE)
def test_the_same_outcome_everywhere(
    seed, organisation, planner, planner_client, make_member, run_jobs, cli, tmp_path
):
    document = random_project(seed)
    judgement = judge(document, calculate(document))
    file = tmp_path / "projekt.json"
    file.write_text(project_json(document), encoding="utf-8")
    project = create_project(organisation=organisation, user=planner, document=document)
    calculation, check = (
        start_calculation(project=project, user=planner),
        check_own_project(project=project, user=planner),
    )
    authority = Organisation.objects.create(name="Kreis", is_authority=True)
    reviewer = client_of(make_member(authority))
    submission = submit(
        revision=issue(project, planner), user=planner, authority_id=authority.pk, file_number="1"
    )
    run_jobs()
    submission.refresh_from_db()
    run = submission.version.check_run

    def api(name, *ids):
        return planner_client.get(reverse(f"api:{name}", args=[project.pk, *ids])).json()

    live = planner_client.get(reverse("editor:levels", args=[project.pk])).json()["result"]
    checked = cli("check", file, "--json")
    pages = (
        "calculations:list",
        "documents:open-points",
        "documents:report",
        "documents:revisions",
        "reviews:checks",
    )
    shown = {
        "editor": {live["judgement"]["outcome"]},
        "project list": on_page(planner_client, reverse("projects:list")),
        **{name: on_page(planner_client, reverse(name, args=[project.pk])) for name in pages},
        "calc": in_sentence(cli("calc", file).out),
        "check": in_sentence(cli("check", file).out),
        "check --json": {json.loads(checked.out)["outcome"]},
        "API calculation": {api("calculation", calculation.pk)["outcome"]},
        "API check": {api("check", check.pk)["outcome"]["judgement"]["outcome"]},
        "Gutachten": in_gutachten(wording(document)),
        "authority's inbox": on_page(reviewer, reverse("reviews:inbox")),
        "authority's page": on_page(reviewer, submission.get_absolute_url()),
        "Prüfvermerk": in_sentence(" ".join(texts_of(review_note(run.document, run.report, REVIEW).blocks))),
    }
    assert {place: found for place, found in shown.items() if found != {judgement.outcome}} == {}
    assert checked.status == 1 or judgement.outcome != "objection"
    assert live["receivers"][0]["periods"]["night"]["margin"] == judgement.rulings["IO1"]["night"].margin

    if any(t.role == "planned" for t in document.turbines):
        plan = optimise(
            document, Options(allow_shutdown=True, allowance=["IO1"], irrelevance=["IO1"]), gains=False
        )
        planned = plan.applied_to(document)
        after = judge(planned, calculate(planned))
        assert plan.judgement == after
        assert [r.margin for r in plan.receivers] == [
            after.rulings[r.id]["night"].margin for r in plan.receivers
        ]
        assert not plan.found or all(own["night"].ground != "exceeds" for own in after.rulings.values())


def test_the_seeds_cover_every_outcome_for_every_kind_of_project():
    projects = {seed: random_project(seed) for seed in SEEDS_EVERYWHERE}
    assert len({(seed % 3, judge(p, calculate(p)).outcome) for seed, p in projects.items()}) == 9


def breaks_the_law(project, result):
    """The rules once more, from the rated loads alone and without § 16b."""
    has_plan = any(source.role == "planned" for source in result.sources)
    has_exceptions = has_plan and project.settings.limit_basis == "ta_laerm"
    for period in (period for entry in result.receivers for period in entry.periods.values()):
        own, limit = period.additional_rated or -99, period.limit
        excused = own <= limit - 6 or (
            period.existing is not None and own <= limit and period.rated <= limit + 1
        )
        if (period.rated or 0) > limit and not (has_exceptions and excused):
            return True
        peak = period.planned_peak if has_plan else period.peak
        if peak and peak.rated > peak.limit:
            return True
    return any(t.role == "planned" and (project.mode_of(t, "night").k_tn or 0) > 2 for t in project.turbines)


def test_no_random_project_passes_against_the_law():
    grounds = Counter()
    for project in map(random_project, SEEDS_FOR_THE_LAW):
        result = calculate(project, paths=False)
        judgement = judge(project, result)
        rulings = [ruling for own in judgement.rulings.values() for ruling in own.values()]
        grounds.update({ruling.ground for ruling in rulings})
        if all(ruling.ground != "repowering" for ruling in rulings):
            # An excess in a report that was read with gaps is a reservation that no answer closes.
            unproven = any(entry.code == "excess-unverified" for entry in judgement.open_reservations)
            is_stopped = judgement.outcome == "objection" or unproven
            assert is_stopped == breaks_the_law(project, result), project.name
        assert all((r.margin > 0) == (r.ground != "exceeds") for r in rulings if r.margin is not None), (
            project.name
        )
    assert len(grounds) == 6, grounds
