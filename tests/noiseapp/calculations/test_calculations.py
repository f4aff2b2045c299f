import json

import pytest
from django.urls import reverse

from calc.engine import calculate
from calc.project_file import checksum, read_project
from calc.version import __version__
from noiseapp.calculations.models import Calculation
from noiseapp.calculations.services import start_calculation
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project, edit_project
from tests.noiseapp.web.pages import table_rows, text_of
from tests.support import example, point_source, project, receiver, turbine


@pytest.fixture
def calculated(organisation, run_jobs):
    def run(document):
        stored = create_project(organisation=organisation, user=None, document=document)
        calculation = start_calculation(project=stored, user=None)
        run_jobs()
        return Calculation.objects.get(pk=calculation.pk)

    return run


def receiver_page(client, calculation, number, period):
    url = reverse("calculations:receiver", args=[calculation.project_id, calculation.pk, number])
    return client.get(url, {"zeitraum": period})


def as_number(text):
    return float(text.replace(".", "").replace(",", ".").removesuffix(" %"))


def test_a_calculation_keeps_its_input_and_the_whole_result(calculated):
    document = example("stralendorf")
    calculation = calculated(document)
    assert calculation.full_result() == calculate(document)
    assert (calculation.document, calculation.checksum) == (document, checksum(document))
    assert calculation.program_version == __version__


def test_the_page_shows_the_published_levels_and_where_rounding_decides(planner_client, calculated):
    rows = table_rows(
        planner_client.get(calculated(example("stralendorf")).get_absolute_url()), "Beurteilung"
    )
    assert (len(rows), rows["IO1"][4:6]) == (18, ["40,4", "40"])
    borderline = project(turbines=[turbine()], receivers=[receiver()], settings={"rounding": "twice"})
    level = calculate(borderline).receivers[0].periods["night"].total
    types = [{"id": "T", "modes": [{"id": "loud", "lwa": 106 + 45.47 - level}]}]
    borderline = project(**borderline.model_dump(mode="json") | {"turbine_types": types})
    row = table_rows(planner_client.get(calculated(borderline).get_absolute_url()), "Beurteilung")["IO1"]
    assert row[5:] == [
        "46",
        "-0,02",
        "überschritten",
        "ja",
        "Mit der anderen Rundung lautete die Bewertung „eingehalten“",
    ]


def test_each_shown_path_adds_up_and_the_group_is_the_load(planner_client, calculated):
    turbines = [turbine("W1"), turbine("W2", y=500), turbine("alt", y=-400, role="dismantled")]
    calculation = calculated(project(turbines=turbines, receivers=[receiver(area="WA")]))
    page = receiver_page(planner_client, calculation, 1, "sunday")
    paths = table_rows(page, "Pfade")
    assert list(paths) == ["W1", "alt", "W2"]
    for cells in paths.values():
        lwa, dc, *attenuations, level, rest, rated = map(as_number, cells[3:-1])
        assert lwa + dc - sum(attenuations) == pytest.approx(level, abs=0.03)
        assert (rest, rated) == (3.63, pytest.approx(level + rest, abs=0.011))
    assert paths["alt"][-1] == "–"
    assert as_number(paths["W1"][-1]) + as_number(paths["W2"][-1]) == pytest.approx(100, abs=0.1)
    assert page.context["groups"][0].level == pytest.approx(page.context["shown"].assessed.additional)
    assert len(table_rows(page, "Oktavpegel")["W1"]) == 8
    assert "Repowering" in text_of(planner_client.get(calculation.get_absolute_url()))
    assert receiver_page(planner_client, calculation, 2, "night").status_code == 404


def test_a_peak_over_its_limit_fails_the_calculation(planner_client, calculated):
    calculation = calculated(project(sources=[point_source(lwa=60, lwa_max=125)], receivers=[receiver(x=60)]))
    row = table_rows(planner_client.get(calculation.get_absolute_url()), "Beurteilung")["IO1"]
    assert (calculation.verdict, calculation.outcome, row[-3]) == (
        "exceeds",
        "objection",
        "Spitzenpegel überschritten",
    )


def test_a_changed_input_marks_the_result_and_a_changed_text_does_not(planner_client, calculated):
    calculation = calculated(project(turbines=[turbine()], receivers=[receiver()]))
    api_url = reverse("api:calculation", args=[calculation.project_id, calculation.pk])

    def marked():
        page = text_of(planner_client.get(calculation.get_absolute_url()))
        in_list = "veraltet" in text_of(planner_client.get("/"))
        return {"Veraltet." in page, in_list, planner_client.get(api_url).json()["out_of_date"]}

    def edit(**keys):
        edit_project(project=calculation.project, user=None, edit=lambda data: data.update(keys))

    edit(report={"number": "26-1"})
    assert marked() == {False}
    edit(turbines=[turbine(x=1)])
    assert marked() == {True}
    edit(turbines=[turbine()])
    assert marked() == {False}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"turbines": [turbine()]}, "keinen Immissionsort"),
        ({"receivers": [receiver()]}, "keine Windenergieanlage"),
        ({"receivers": [receiver()], "turbines": [turbine(needs_mode=True)]}, "„W1“"),
    ],
)
def test_what_cannot_be_assessed_is_refused_at_once(planner_client, organisation, content, message):
    stored = create_project(organisation=organisation, user=None, document=project(**content))
    assert message in text_of(
        planner_client.post(reverse("calculations:start", args=[stored.pk]), follow=True)
    )
    assert not Calculation.objects.exists()


def test_a_failed_job_shows_its_cause_and_no_result(planner_client, calculated):
    terrain = {"points": [[-9, -9, 1], [9, -9, 1], [0, 9, 1]]}
    calculation = calculated(project(turbines=[turbine()], receivers=[receiver()], terrain=terrain))
    assert "Immissionsort „IO1“: Das Geländemodell" in text_of(
        planner_client.get(calculation.get_absolute_url())
    )
    url = reverse("api:calculation-result", args=[calculation.project_id, calculation.pk])
    assert planner_client.get(url).status_code == 404


def test_the_api_calculates_the_project_as_it_was_when_asked(planner_client, organisation, run_jobs):
    document = example("gebhardshain")
    stored = create_project(organisation=organisation, user=None, document=document)
    started = planner_client.post(reverse("api:calculations", args=[stored.pk]))
    assert (started.status_code, started.json()["job"]["status"]) == (202, "queued")
    edit_project(project=stored, user=None, edit=lambda data: data["settings"].update(c0=3))
    run_jobs()
    url = started["Location"]
    assert json.loads(planner_client.get(f"{url}result/").getvalue()) == calculate(document).model_dump(
        mode="json"
    )
    assert read_project(planner_client.get(f"{url}snapshot/").getvalue()) == document
    assert planner_client.get(url).json()["summary"]["receivers"][0]["paths"] == []


def test_a_variant_is_compared_by_receiver(planner_client, calculated, run_jobs):
    original = calculated(
        project(turbines=[turbine()], receivers=[receiver(), receiver("IO2", y=90)])
    ).project
    planner_client.post(reverse("calculations:variants", args=[original.pk]), {"name": "Leise"})
    variant = Project.objects.get(variant_of=original)
    changed = {"turbines": [turbine(night_mode="quiet")], "receivers": [receiver("IO3", y=50), receiver()]}
    edit_project(project=variant, user=None, edit=lambda data: data.update(changed))
    url = reverse("calculations:compare", args=[original.pk, variant.pk])
    assert "noch nicht berechnet" in text_of(planner_client.get(url))
    planner_client.post(url)
    run_jobs()
    page = planner_client.get(url, {"zeitraum": "night"})
    rows = table_rows(page, "Vergleich")
    assert rows["IO1"][-2:] == ["-6,00", "-6,00"]
    assert (rows["IO2"][5], rows["IO3"][0]) == ("nicht enthalten", "nicht enthalten")
    assert "Modus in der Nacht „loud“ → „quiet“" in text_of(page)
    assert Calculation.objects.count() == 2


def test_the_remarks_give_what_an_exceeded_limit_turns_on(planner_client, calculated):
    turbines = [turbine("neu"), turbine("alt", x=100, role="dismantled")]
    site = {
        "turbines": turbines,
        "receivers": [receiver(area="WR")],
        "settings": {"uncertainty": "propagated"},
    }
    calculation = calculated(project(**site))
    rated = calculation.result.receivers[0].periods["night"].additional_rated
    row = table_rows(planner_client.get(calculation.get_absolute_url()), "Beurteilung")["IO1"]
    assert row[-3:] == ["zulässig (§ 16b)", "ja", f"Zusatzbelastung mit Unsicherheit: {rated} dB(A)"]
