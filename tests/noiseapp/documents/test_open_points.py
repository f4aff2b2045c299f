"""The page of open points, and answers from the author to the Prüfvermerk."""

import pytest
from django.urls import reverse
from lxml import html

from calc.project_file import parse_project
from noiseapp.accounts.models import Organisation
from noiseapp.calculations.services import start_calculation
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews.models import ReviewNote, Version
from noiseapp.reviews.submitting import submit
from tests.calc.assessment.scenes import fault_data, judged, site, unit
from tests.noiseapp.reviews.cases import client_of, issue
from tests.noiseapp.web.pages import form_values, text_of
from tests.reports.reading import docx_text
from tests.support import project_data, receiver


def raised_limit():
    own = receiver(x=0, area="WA", limit_night=48, limit_reason="Gemengelage")
    return site(unit("W", "planned", 47), receivers=[own])


@pytest.fixture
def stored(organisation):
    return lambda data: create_project(organisation=organisation, user=None, document=parse_project(data))


def page_of(project):
    return reverse("documents:open-points", args=[project.pk])


def outcomes(response):
    return set(html.fromstring(response.content).xpath("//main//@data-outcome"))


@pytest.fixture
def submitted(planner, make_member, run_jobs):
    def submit_for_review(project):
        authority = Organisation.objects.create(name="Kreis", is_authority=True)
        client = client_of(make_member(authority))
        submission = submit(
            revision=issue(project, planner), user=planner, authority_id=authority.pk, file_number="1"
        )
        run_jobs()
        return submission, client

    return submit_for_review


def answered(values, text, prefix="answer_"):
    return values | {name: text for name in values if name.startswith(prefix)}


def test_an_answer_lifts_the_reservation_everywhere_but_in_an_issued_revision(
    planner_client, planner, stored
):
    project = stored(raised_limit())
    revision = issue(project, planner)
    values = form_values(planner_client.get(page_of(project)))
    assert outcomes(planner_client.post(page_of(project), answered(values, "Bescheid 7"), follow=True)) == {
        "no_objection"
    }
    for url in (reverse("projects:list"), reverse("calculations:list", args=[project.pk])):
        assert outcomes(planner_client.get(url)) == {"no_objection"}
    listed = planner_client.get(reverse("api:revisions", args=[project.pk])).json()["results"]
    assert [(entry["id"], entry["outcome"]) for entry in listed] == [(str(revision.pk), "reserved")]
    planner_client.post(page_of(project), answered(form_values(planner_client.get(page_of(project))), ""))
    assert outcomes(planner_client.get(reverse("projects:list"))) == {"reserved"}


def test_an_answer_to_a_reservation_that_has_changed_is_handed_back(planner_client, stored):
    project = stored(raised_limit())
    values = answered(form_values(planner_client.get(page_of(project))), "Bescheid 7")
    edit_project(project=project, user=None, edit=lambda data: data["receivers"][0].update(limit_night=55))
    response = planner_client.post(page_of(project), values, follow=True)
    assert outcomes(response) == {"reserved"} and "nicht gespeichert: „Bescheid 7“" in text_of(response)


def test_the_question_about_a_permitted_level_is_answered_on_the_page(planner_client, stored):
    project = stored(fault_data("existing-permit-level"))
    before = planner_client.get(page_of(project))
    assert outcomes(before) == {"objection"} and "Le,max (Zuschlag 0,44 dB)" in text_of(before)
    after = planner_client.post(
        page_of(project), answered(form_values(before), "upper_bound", "permit_"), follow=True
    )
    assert snapshot(project).turbine_types[0].modes[1].permit_level == "upper_bound"
    assert outcomes(after) == {"no_objection"} and "genehmigten Pegel" not in text_of(after)


def test_every_link_leads_to_its_field(planner_client, stored, run_jobs):
    project = stored(fault_data("barrier-and-peaks"))
    assert "noch nicht berechnet" in text_of(planner_client.get(page_of(project)))
    planner_client.post(page_of(project), {"calculate": "1"})
    run_jobs()
    page = html.fromstring(planner_client.get(page_of(project)).content)
    links = page.xpath("//*[@class='open-points' or @class='reservation']//a/@href")
    assert any(link.endswith("?liste=sources&objekt=Lkw&feld=lwa_max") for link in links)
    anchors = [link.split("#") for link in links if "#" in link]
    assert len(anchors) >= 8
    for address, anchor in anchors:
        assert html.fromstring(planner_client.get(address).content).xpath("//*[@id=$id]", id=anchor), anchor


def test_a_project_that_cannot_be_calculated_says_why(planner_client, stored):
    assert "keinen Immissionsort" in text_of(planner_client.get(page_of(stored(project_data()))))


def test_many_reservations_of_one_kind_take_one_answer(planner_client, stored, run_jobs):
    notes = [{"kind": "unreadable", "message": f"Zeile {n}"} for n in range(1500)]
    project = stored(site(unit("W", "planned", 35), review={"notes": notes}))
    start_calculation(project=project, user=None)
    run_jobs()
    before = planner_client.get(page_of(project))
    assert "1500 Fälle" in text_of(before)
    assert outcomes(
        planner_client.post(page_of(project), answered(form_values(before), "Geprüft"), follow=True)
    ) == {"no_objection"}


def test_only_the_authority_answers_as_the_reviewer(submitted, stored, run_jobs):
    (reservation,) = judged(raised_limit()).reservations
    project = stored(raised_limit() | {"review": {"answers": {reservation.key: "Selbst geschrieben"}}})
    submission, client = submitted(project)
    page = client.get(submission.get_absolute_url())
    assert outcomes(page) == {"reserved"} and "Selbst geschrieben" not in text_of(page)

    def step(status, message=""):
        url = reverse("reviews:review-status", args=[submission.pk])
        return text_of(
            client.post(url, {"status": status, "version_number": 1, "message": message}, follow=True)
        )

    step("in_review")
    assert "steht unter Vorbehalt. Bitte begründen" in step("confirmed")
    form = html.fromstring(page.content).get_element_by_id("vorbehalte")
    client.post(
        form.action, answered({name: value or "" for name, value in form.fields.items()}, "Ortstermin")
    )
    run_jobs()
    assert outcomes(client.get(submission.get_absolute_url())) == {"no_objection"}
    submission.refresh_from_db()
    assert submission.version.report.judgement.reservations[0].reviewer_answer == "Ortstermin"
    assert "steht unter Vorbehalt" not in (refusal := step("confirmed")) and "In der Checkliste" in refusal
    step("confirmed", "Ohne Checkliste geprüft.")
    submission.refresh_from_db()
    assert submission.status == "confirmed"


def test_a_reviewer_rejects_the_authors_answer_and_the_note_leads_with_the_decision(
    submitted, stored, run_jobs
):
    (reservation,) = judged(raised_limit()).reservations
    project = stored(raised_limit() | {"report": {"answers": {reservation.key: "War schon immer so"}}})
    submission, client = submitted(project)
    page = client.get(submission.get_absolute_url())
    assert outcomes(page) == {"no_objection"}
    form = html.fromstring(page.content).get_element_by_id("vorbehalte")
    values = {
        name: "on" if name.startswith("reject_") else value or "" for name, value in form.fields.items()
    }
    assert "Nicht gespeichert ist nur" in text_of(
        client.post(form.action, answered(values, "-"), follow=True)
    )
    assert Version.objects.get().rejected == [reservation.key]
    run_jobs()
    client.post(form.action, answered(values, "Keine Gemengelage"))
    run_jobs()
    assert outcomes(client.get(submission.get_absolute_url())) == {"reserved"}

    for status in ("in_review", "objected"):
        step = {"status": status, "version_number": 1, "message": "Der Richtwert ist zu hoch."}
        client.post(reverse("reviews:review-status", args=[submission.pk]), step)
    assert "abgeschlossen" in text_of(client.post(form.action, answered(values, "Anders"), follow=True))
    order = {"version_number": 1, "revision": 0, "format": "docx"}
    client.post(reverse("reviews:review-checklist", args=[submission.pk]), order)
    run_jobs()
    text = docx_text(
        client.get(
            reverse("reviews:review-note", args=[submission.pk, ReviewNote.objects.get().pk])
        ).getvalue()
    )
    assert "Ergebnis Entscheidung der prüfenden Stelle: beanstandet. Der Richtwert ist zu hoch." in text
    assert "Keine Gemengelage Die Antwort der Bearbeitung räumt den Vorbehalt nicht aus." in text
