import io

import openpyxl
import pytest
from django.urls import reverse
from PIL import Image

from noiseapp.documents import exports
from noiseapp.documents.models import Export, Revision
from noiseapp.jobs.models import Job
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.web.pages import form_values, text_of
from tests.reports.cases import AUTHOR
from tests.reports.reading import docx_text, pdf_text
from tests.support import project, receiver, turbine

FIELDS = {"number": "26-7", "office": "Planungsbüro", "client": "Betreiberin", "author": "Bearbeitung"}


@pytest.fixture
def farm(organisation):
    texts = {key: AUTHOR["texts"][key] for key in ("zoning", "existing", "sound_data")}
    document = project(
        turbines=[turbine()],
        receivers=[receiver(area_reason="Bebauungsplan")],
        report=FIELDS | {"texts": texts},
    )
    return create_project(organisation=organisation, user=None, document=document)


def url(name, stored, *args):
    return reverse(name, args=[stored.pk, *args])


def test_fields_are_saved_and_emptied(planner_client, farm):
    page = url("documents:report", farm)
    typed = {"date": "2026-03-01", "office": "Büro\r\nWeg 1", "number": ""}
    planner_client.post(page, form_values(planner_client.get(page)) | typed)
    report = snapshot(farm).report
    assert (str(report.date), report.office, report.number) == ("2026-03-01", "Büro\nWeg 1", None)
    assert "ENTWURF: 1 Angabe fehlt. Berichtsnummer" in text_of(planner_client.get(page))
    planner_client.post(page, form_values(planner_client.get(page)))
    assert (snapshot(farm).report, farm.revision) == (report, 2)


def test_only_edited_texts_are_stored_and_their_figures_stay_live(planner_client, farm, run_jobs):
    page = url("documents:texts", farm)
    typed = {"text_zoning": "Nachts sind es {pegel:IO1:nacht} <b>laut</b>."}
    before = snapshot(farm).report.texts
    planner_client.post(page, form_values(planner_client.get(page)) | typed)
    assert snapshot(farm).report.texts == before | {"zoning": typed["text_zoning"]}
    edit_project(project=farm, user=None, edit=lambda data: data["turbines"][0].update(night_mode="quiet"))
    live = {entry.token: entry.value for entry in planner_client.get(page).context["placeholders"]}
    planner_client.post(url("documents:start-export", farm), {"format": "docx", "part": "all"})
    run_jobs()
    content = planner_client.get(url("documents:export-file", farm, Export.objects.get().pk)).getvalue()
    assert " ".join(f"Nachts sind es {live['{pegel:IO1:nacht}']} <b>laut</b>.".split()) in docx_text(content)


@pytest.mark.parametrize("page", ["documents:report", "documents:revisions"])
def test_a_character_that_cannot_be_printed_is_pointed_out_beforehand(planner_client, farm, page):
    assert "nicht drucken" not in text_of(planner_client.get(url(page, farm)))
    edit_project(project=farm, user=None, edit=lambda data: data["receivers"][0].update(name="Hof \uf0b7"))
    shown = text_of(planner_client.get(url(page, farm)))
    assert "Immissionsort „IO1“: Keine Schrift enthält diese Zeichen. Im PDF steht [U+F0B7] für" in shown


def test_an_unknown_placeholder_is_pointed_out(planner_client, farm):
    page = url("documents:texts", farm)
    values = form_values(planner_client.get(page)) | {"text_zoning": "{pegel:IO9:nacht}"}
    [problem] = planner_client.post(page, values, follow=True).context["problems"]
    assert "pegel:IO9:nacht" in problem.message


def test_an_appendix_is_a_job_with_a_preview_that_goes_out_of_date(planner_client, farm, run_jobs):
    page = planner_client.post(url("documents:start-export", farm), {"format": "pdf", "part": "details"}).url
    assert "wartet" in text_of(planner_client.get(page))
    assert planner_client.get(f"{page}datei/").status_code == 404
    run_jobs()
    text = pdf_text(planner_client.get(f"{page}datei/").getvalue())
    assert ("Detaillierte Ergebnisse" in text, "Aufgabenstellung" in text) == (True, False)
    assert Image.open(io.BytesIO(planner_client.get(f"{page}seiten/1/").content)).format == "JPEG"
    assert planner_client.get(f"{page}seiten/99/").status_code == 404
    assert "Veraltet" not in text_of(planner_client.get(page))
    edit_project(project=farm, user=None, edit=lambda data: data["report"].update(number="26-8"))
    assert "Veraltet" in text_of(planner_client.get(page))


def test_the_api_renders_tables_and_refuses_what_there_is_not(planner_client, farm, run_jobs):
    def order(**body):
        return planner_client.post(url("api:reports", farm), body, content_type="application/json")

    assert {order(**body).status_code for body in ({"part": "photos"}, {"format": "odt"}, {"typ": 1})} == {
        400
    }
    location = order(format="xlsx")["Location"]
    run_jobs()
    file = planner_client.get(
        planner_client.get(location).json()["file"], headers={"Accept": "application/zip"}
    )
    sheets = openpyxl.load_workbook(io.BytesIO(file.getvalue()))
    assert any("IO1" in row for sheet in sheets for row in sheet.iter_rows(values_only=True))


def test_only_the_latest_exports_are_kept(
    planner, farm, run_jobs, settings, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(exports, "KEPT_EXPORTS", 1)
    for _ in range(3):
        with django_capture_on_commit_callbacks(execute=True):
            exports.request_export(project=farm, user=planner, format="xlsx", part="details")
        run_jobs()
    assert Export.objects.count() == len(list(settings.MEDIA_ROOT.rglob("*.xlsx"))) == 2


def test_revisions_are_frozen_list_their_changes_and_restore_the_project(planner_client, farm, run_jobs):
    page, first_state = url("documents:revisions", farm), snapshot(farm)

    def issue(**data):
        response = planner_client.post(page, data, follow=True)
        run_jobs()
        return text_of(response)

    def pdf(number):
        revision = Revision.objects.get(number=number)
        return planner_client.get(url("documents:revision-pdf", farm, revision.pk)).getvalue()

    issue()
    first_pdf = pdf(1)
    assert "ENTWURF" not in pdf_text(first_pdf)
    assert "Seit Revision 1 hat sich nichts geändert. Nennen" in issue()
    again = planner_client.post(url("documents:start-export", farm), {"format": "pdf", "part": "all"}).url
    run_jobs()
    assert planner_client.get(f"{again}datei/").getvalue() == first_pdf

    edit_project(project=farm, user=None, edit=lambda data: data["turbines"][0].update(night_mode="quiet"))
    assert "inzwischen geändert" in issue(seen=1)
    draft = planner_client.post(url("documents:start-export", farm), {"format": "docx", "part": "all"}).url
    issue(seen=2, note="Nachforderung")
    second = Revision.objects.get(number=2)
    assert second.changes[0] == "Windenergieanlage „W1“: Modus in der Nacht „loud“ → „quiet“."
    assert second.changes[1].startswith("IO1, Nacht: Zusatzbelastung")
    assert all(words in pdf_text(pdf(2)) for words in ("Revision 2", "Nachforderung", "„quiet“"))
    assert "ENTWURF" in docx_text(planner_client.get(f"{draft}datei/").getvalue())
    assert (pdf(1), Revision.objects.get(number=1).document) == (first_pdf, first_state)
    with pytest.raises(TypeError):
        second.save()

    restored = planner_client.post("/api/v1/projects/import/", {"file": io.BytesIO(first_pdf)})
    assert snapshot(Project.objects.get(pk=restored.json()["id"])) == first_state


def test_a_second_click_issues_no_second_revision_and_a_cancelled_job_none(planner_client, farm, run_jobs):
    answers = [planner_client.post(url("api:revisions", farm), {}, "application/json") for _ in range(2)]
    assert [answer.status_code for answer in answers] == [202, 409]
    planner_client.post(reverse("api:job-cancel", args=[Job.objects.get().pk]))
    run_jobs()
    assert planner_client.get(url("api:revisions", farm)).json()["count"] == 0
