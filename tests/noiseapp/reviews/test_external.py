"""Reports made elsewhere."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calc.engine import calculate
from calc.geometry.transform import WGS84, transform_points
from noiseapp.reviews.models import Draft, Submission
from reports.gutachten import write_report
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.reviews.cases import body, first_revision, loud_farm
from tests.support import example


@pytest.fixture(scope="module")
def printout():
    return as_text(Printer(example("gebhardshain"), version=2).rows())


def codes():
    return {(finding.code, finding.subject) for finding in Submission.objects.get().version.report.findings}


def test_what_was_read_is_shown_beside_its_source_and_can_be_corrected(
    upload, send, printout, reviewer_client
):
    misread = printout.replace(b"3.415.388", b"3.415.888")
    page = upload(misread)
    assert "Abstände passen nicht zu den Koordinaten" in page.text and "3.415.888 5.623.303" in page.text

    refused = send(page, **{"turbines-1-x": "viel", "confirm": "", "file_number": "9/26"})
    assert "viel" in refused.context["values"].errors["turbines-1-x"][0]
    done = send(
        page,
        **{"turbines-1-x": "3.415.388", "turbines-0-role": "existing", "confirm": "", "file_number": "9/26"},
    )
    submission = Submission.objects.get()
    assert done.url == submission.get_absolute_url() and not Draft.objects.exists()
    assert all(comparison.agrees for comparison in submission.version.report.comparisons)
    assert "WEA4: Ost 3415388 statt 3415888" in submission.version.report.findings[-1].message
    assert submission.log.get().text.splitlines()[1:] == [
        "Von Hand: WEA3: Rolle Bestand statt geplant",
        "Von Hand: WEA4: Ost 3415388 statt 3415888",
    ]
    assert body(reviewer_client.get(reverse("reviews:review-report", args=[submission.pk, 1]))) == misread
    assert "3.415.888" in reviewer_client.get(reverse("reviews:review-inputs", args=[submission.pk])).text


def test_an_invalid_draft_is_kept_with_its_corrections(upload, send, printout):
    page = send(upload(printout), **{"turbines-0-hub_height": "10", "confirm": "", "file_number": "9/26"})
    assert "Rotorradius" in page.text and page.context["form"]["file_number"].value() == "9/26"
    assert "Aktenzeichen an" in send(page, confirm="", file_number="").text
    assert Draft.objects.get().document["turbines"][0]["hub_height"] == 10 and not Submission.objects.exists()
    assert "inzwischen geändert" in send(page).text


def test_a_file_without_a_printout(upload):
    assert "keinen windPRO-Ausdruck" in upload(b"Sehr geehrte Damen und Herren").text


def test_another_calculation_can_be_chosen(upload, reviewer_client, run_jobs, printout):
    page = upload(printout + b"\n" + printout.replace(b"Gesamtbelastung", b"Gesamtbelastung Variante 2"))
    reviewer_client.post(
        reverse("reviews:draft-reread", args=[page.context["draft"].pk]), {"calculation": "2"}
    )
    run_jobs()
    assert "Variante 2" in Draft.objects.get().document["source"]


def test_a_new_version_of_a_report_made_elsewhere(upload, send, printout):
    send(upload(printout), confirm="", file_number="9/26")
    url = reverse("reviews:review-upload", args=[Submission.objects.get().pk])
    send(upload(printout, url), **{"claims-0-level": "43,0", "receivers-0-height": "8", "confirm": ""})
    version = Submission.objects.get().version
    assert version.number == 2 and len(version.input_changes) == 1
    assert version.result_changes == [
        "Immissionsort „A“, Gesamtbelastung (Nacht): angegeben 43,0 statt 44,4 dB(A)"
    ]


def test_our_own_pdf_brings_its_project(upload, send, tmp_path):
    project = loud_farm()
    write_report(project, calculate(project), tmp_path / "g.pdf", part="assumptions")
    page = upload((tmp_path / "g.pdf").read_bytes(), name="g.pdf")
    send(page, **{"paste-levels": "IO2; 20,5", "confirm": "", "file_number": "1"})
    assert {("limit-exceeded", "IO1"), ("level-mismatch", "IO2")} <= codes()
    assert [c.agrees for c in Submission.objects.get().version.report.comparisons].count(True) == 5


MANUAL = {
    "name": "Handeingabe",
    "crs": "EPSG:25833",
    "method": "interim",
    "modes": "Modus\tLWA\nBM 1\t103,5\t87,4\t93,1\t95,9\t98,0\t97,7\t95,1\t85,5\t62,6",
    "turbines": "W1; 255.339; 5.939.060; 43,3; 160; BM 1; geplant",
    "receivers": "IO8\t255.121\t5.938.046\t47,5\t5\tWA",
    "levels": "IO8; 34,5; 45",
    "period": "night",
    "load": "total",
}


def test_entering_a_report_by_hand(reviewer_client, send):
    page = reviewer_client.post(reverse("reviews:manual"), MANUAL, follow=True)
    send(page, confirm="", file_number="1")
    assert codes() == {("limit-mismatch", "IO8")}
    assert Submission.objects.get().version.report.comparisons[0].recomputed == pytest.approx(34.54, abs=0.02)


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [
        ("modes", "BM 1; 103,5; 90", "keine oder acht Oktaven"),
        ("modes", "BM 1; 103,5\nBM 1; 104", "zweimal"),
        ("turbines", "W1; 255.339; 5.939.060; 43,3; 160; BM 9; geplant", "„BM 9“ gibt es nicht"),
        ("receivers", "IO8; 255.121; 5.938.046; 47,5; 5", "Gebiet"),
        ("levels", "IO9; 34,5", "„IO9“ gibt es nicht"),
        ("levels", "IO8; 3A,5", "Zeile 1"),
    ],
)
def test_a_mistake_in_pasted_text_is_named_at_its_field(reviewer_client, field, text, words):
    form = reviewer_client.post(reverse("reviews:manual"), MANUAL | {field: text}).context["form"]
    assert words in form.errors[field][0]
    assert not Draft.objects.exists()


def extract(project, *offsets):
    turbine = project.turbines[0]
    places = transform_points([(turbine.x + offset, turbine.y) for offset in offsets], project.crs, WGS84).xy
    head = (
        "MaStR-Nr. der Einheit;Energieträger;Betriebs-Status;Koordinate: Breitengrad (WGS84);Koordinate: "
        "Längengrad (WGS84)"
    )
    rows = [
        f"SEE90000000000{n};Wind;In Betrieb;{lat:.6f};{lon:.6f}".replace(".", ",")
        for n, (lon, lat) in enumerate(places)
    ]
    return {"extract": SimpleUploadedFile("auszug.csv", "\n".join([head, *rows]).encode()), "radius": "5"}


def test_a_register_extract_finds_missing_turbines(upload, send, printout, reviewer_client, run_jobs):
    send(upload(printout), confirm="", file_number="1")
    url = reverse("reviews:review-register", args=[Submission.objects.get().pk])
    reviewer_client.post(url, extract(example("gebhardshain"), 20, 2500, 30_000))
    run_jobs()
    assert {subject for code, subject in codes() if code == "register-missing"} == {"SEE900000000001"}
    other = reviewer_client.post(
        url, {"extract": SimpleUploadedFile("a.csv", b"Ost;Nord\n3415455;5622985"), "radius": 5}, follow=True
    )
    assert "kein Auszug aus dem Marktstammdatenregister" in other.text


def test_a_planner_checks_against_the_register_too(organisation, planner, planner_client, run_jobs):
    project = first_revision(organisation, planner, example("gebhardshain")).project
    url = reverse("reviews:checks-register", args=[project.pk])
    for data, found in ((extract(example("gebhardshain"), 2500), True), ({"remove": ""}, False)):
        response = planner_client.post(url, data)
        run_jobs()
        assert ("Registrierte Anlage fehlt" in planner_client.get(response.url).text) == found
