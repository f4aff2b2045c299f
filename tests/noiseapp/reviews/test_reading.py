"""From a report's pages to its Prüfvermerk: corrections, dismissals, and what the note prints."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from calc.assessment.doubts.finding import CODE_TITLES
from calc.basics.errors import InputError
from calc.basics.german import number
from noiseapp.reviews import checklist, workflow
from noiseapp.reviews.access import Party
from noiseapp.reviews.models import Draft, ReviewNote, Submission
from tests.noiseapp.fileio.printout.decibel import Printer, as_pdf, as_text
from tests.noiseapp.fileio.printout.listed import Workshop
from tests.noiseapp.fileio.printout.support import flagged, sample
from tests.noiseapp.fileio.printout.typeset import Report, farm
from tests.noiseapp.reviews.cases import body
from tests.reports.reading import docx_text


@pytest.fixture
def review(upload, send, reviewer, authority):
    def confirmed(content, **changed):
        send(upload(content), confirm="", file_number="9/26", **changed)
        return Party(Submission.objects.get(), reviewer, authority, True)

    return confirmed


@pytest.fixture
def note_of(reviewer_client, run_jobs):
    def text(party):
        note = workflow.order_note(party=party, file_format="docx")
        run_jobs()
        assert ReviewNote.objects.get(pk=note.pk).job.error == ""
        url = reverse("reviews:review-note", args=[party.submission.pk, note.pk])
        return docx_text(body(reviewer_client.get(url)))

    return text


def report():
    return Submission.objects.get().version.report


def test_each_value_has_its_spot_on_a_page_that_can_be_shown(upload, reviewer_client):
    page = upload(as_pdf(Printer(farm(0, existing=False), sheets=("main",)).rows()), name="a.pdf")
    assert 'data-page="1" data-box="0.0' in page.text
    url = reverse("reviews:draft-file", args=[page.context["draft"].pk])
    assert max(Image.open(io.BytesIO(reviewer_client.get(url, {"seite": 1}).content)).size) == 2200
    assert [reviewer_client.get(url, {"seite": n}).status_code for n in ("0", "9", "x", "²")] == [404] * 4


def test_a_correction_after_confirming_checks_the_same_version_again(review, reviewer_client, send):
    party = review(sample("title-bestand"))
    assert ("excess-unverified", "G") in flagged(report())
    page = reviewer_client.post(reverse("reviews:review-correct", args=[party.submission.pk]), follow=True)
    send(page, confirm="", **{"review-notes-0-settled": "on"})
    assert ("limit-exceeded", "G") in flagged(report())
    page = reviewer_client.post(reverse("reviews:review-correct", args=[party.submission.pk]), follow=True)
    send(page, confirm="", **{"turbines-2-role": "existing"})
    submission = Submission.objects.get()
    assert (submission.version.number, report().count("error"), Draft.objects.count()) == (1, 0, 0)
    assert submission.log.first().text == "B1: Rolle Bestand statt geplant"


def test_the_load_of_a_calculation_can_be_changed(upload, reviewer_client, run_jobs):
    url = reverse("reviews:draft-reread", args=[upload(sample("control")).context["draft"].pk])
    reviewer_client.post(url, {"calculation": "1", "load-1": "additional", "period-1": "night"})
    run_jobs()
    assert {claim["load"] for claim in Draft.objects.get().document["claims"]} == {"additional"}


def test_a_receiver_that_gets_its_position_is_recomputed(upload, send):
    site = farm(0)
    lost = site.receivers[2]
    lines = Report(site, 0).text().splitlines()
    lines.remove(next(line for line in lines if line.startswith(b"IO 3")))
    values = {"east": lost.x, "north": lost.y, "ground": lost.ground}
    changed = {f"review-listing-receivers-0-{key}": number(value) for key, value in values.items()}
    send(upload(b"\n".join(lines)), confirm="", file_number="1", **changed)
    assert [c.agrees for c in report().comparisons if c.receiver == "IO 3"] == [True] * 3
    assert "propagation-unchecked" not in {code for code, _ in flagged(report())}


def test_lists_are_reviewed_and_noted_without_a_recomputation(review, reviewer_client, note_of):
    party = review(as_text(Workshop(-4, rest=0).report("soundplan")))
    for name in ("review", "review-inputs", "review-checklist"):
        assert reviewer_client.get(reverse(f"reviews:{name}", args=[party.submission.pk])).status_code == 200
    assert "Pegel ohne Nachrechnung" in reviewer_client.get(party.url).text
    text = note_of(party)
    assert (
        "Ruhezeitenzuschlag fehlt" in text
        and "nicht nachgerechnet" in text
        and "keine Nebenbestimmungen" in text
    )


def test_a_finding_is_dismissed_with_a_reason_but_an_objection_is_not(
    review, reviewer_client, run_jobs, note_of
):
    party = review(Report(farm(0, exceeds=True), 0, off={"IO 4": -1}).text())
    keys = {
        (f.code, f.subject): key for f, key in zip(report().findings, report().dismissal_keys, strict=True)
    }
    assert keys["limit-exceeded", "IO 3"] is None
    before, url = report().count("error"), reverse("reviews:review-dismiss", args=[party.submission.pk])
    for reason, errors in (
        ("?", before),
        ("Schreibfehler, siehe Anhang", before - 1),
        ("", before),
        ("Tippfehler", before - 1),
    ):
        reviewer_client.post(
            url, {"key": keys["level-mismatch", "IO 4"], "reason": reason, "version_number": 1}
        )
        run_jobs()
        assert report().count("error") == errors
    assert "Von der prüfenden Stelle verworfen: Tippfehler" in note_of(party)


def test_confirming_a_draft_or_with_an_open_checklist_needs_a_reason(review, reviewer_client):
    party = review(b"ENTWURF\n" + Report(farm(0), 0).text())
    assert "als Entwurf gekennzeichnet" in reviewer_client.get(party.url).text
    workflow.change_status(party=party, status="in_review", version_number=1)
    with pytest.raises(InputError, match=r"ist ein Entwurf\. In der Checkliste sind 13 Punkte offen\. Bitte"):
        workflow.change_status(party=party, status="confirmed", version_number=1)


def test_a_submitted_draft_is_flagged(submission, reviewer_client):
    assert (
        "als Entwurf gekennzeichnet. Ihm fehlt: " in reviewer_client.get(submission.get_absolute_url()).text
    )


def test_the_note_is_whole(review, reviewer_client, note_of):
    Image.new("RGB", (40, 20)).save(logo := io.BytesIO(), "PNG")
    letterhead = {"address": "Kreis Muster\nAmtsweg 1", "logo": SimpleUploadedFile("w.png", logo.getvalue())}
    reviewer_client.post(reverse("reviews:letterhead"), letterhead)
    party = review(Report(farm(0), 0).text())
    for status, message in (
        ("queried", "Fehlt die Biogasanlage?"),
        ("in_review", "Sie ist stillgelegt."),
        ("confirmed", "Alles belegt."),
    ):
        workflow.change_status(party=party, status=status, version_number=1, message=message)
    workflow.comment(party=party, text="Nur für uns", internal=True)
    text = note_of(party)
    for words in (
        *("Amtsweg 1", "Akustik Muster GmbH", "SP-24-117", "14.06.2024"),
        *("Fehlt die Biogasanlage?", "Sie ist stillgelegt.", "bestätigt. Alles belegt."),
        *(
            "Windenergieanlagen",
            "Betriebsmodi",
            "Forsthaus",
            "Vorbelastung",
            "Zusatzbelastung",
            "Vergleichswerte an",
        ),
    ):
        assert words in text
    assert "Nur für uns" not in text and text.count("Alles belegt.") == 1


def test_tables_are_entered_by_hand_as_they_are_printed(reviewer_client, send):
    entered = {
        "name": "Altdorf",
        "crs": "EPSG:25832",
        "method": "interim",
        "period": "night",
        "load": "total",
    }
    tables = Report(farm(0, sigma_p=0.1), 0).text(rough=True).decode()
    send(
        reviewer_client.post(reverse("reviews:manual"), entered | {"tables": tables}, follow=True),
        confirm="",
        file_number="1",
    )
    document = Submission.objects.get().version.document
    assert flagged(report()) == set() and document.mode_of(document.turbines[0], "night").sigma_p == 0.1


def test_a_typed_mode_takes_its_sigmas(reviewer_client, send, reviewer, authority, note_of):
    entered = {"name": "Hand", "crs": "EPSG:25833", "method": "interim", "period": "night", "load": "total"}
    entered |= {
        "modes": "BM 1; 106,0; 0,5; 0,1",
        "includes_surcharge": "on",
        "receivers": "IO1; 255121; 5938046; 47; 5; MI",
    }
    entered |= {"turbines": "W1; 255339; 5939060; 43; 160; BM 1; geplant"}
    send(reviewer_client.post(reverse("reviews:manual"), entered, follow=True), confirm="", file_number="1")
    assert "BM 1 0,7 105,3" in note_of(Party(Submission.objects.get(), reviewer, authority, True))


def test_the_checklist_points_at_every_error_and_warning():
    infos = {"verdict-irrelevance", "verdict-outside", "repowering", "claims-rounded", "printout-assumption"}
    assert {code for item in checklist._ITEMS for code in item.codes} == set(CODE_TITLES) - infos
