from django.urls import reverse

from tests.noiseapp.reviews.cases import body, quieter_revision
from tests.reports.reading import docx_text


def send(client, name, *args, method="post", **data):
    return getattr(client, method)(reverse(f"api:{name}", args=args), data, "application/json")


def test_checks_of_a_project(revision, planner, planner_client, run_jobs):
    started = send(planner_client, "checks", revision.project_id)
    assert (started.status_code, started.json()["outcome"]) == (202, None)
    run_jobs()
    done = planner_client.get(started["Location"]).json()
    assert [finding["code"] for finding in done["outcome"]["findings"]] == ["limit-exceeded"] and not done[
        "out_of_date"
    ]
    quieter_revision(revision.project, planner)
    assert planner_client.get(started["Location"]).json()["out_of_date"]
    assert "veraltet" in planner_client.get(reverse("reviews:checks", args=[revision.project_id])).text


def test_from_submission_to_decision(revision, planner, planner_client, reviewer, reviewer_client, run_jobs):
    (authority,) = planner_client.get(reverse("api:authorities")).json()["results"]
    created = send(
        planner_client, "submissions", revision=revision.pk, authority=authority["id"], file_number="7/26"
    )
    key = created.json()["id"]
    assert send(reviewer_client, "review-notes", key, format="docx").status_code == 409
    run_jobs()

    (listed,) = reviewer_client.get(reverse("api:reviews"), {"search": "7/26", "status": "open"}).json()[
        "results"
    ]
    assert (listed["error_count"], listed["assignee"]) == (1, None)
    assert (
        send(
            reviewer_client, "review-assignment", key, method="put", assignee=planner.email, deadline=None
        ).status_code
        == 400
    )
    assigned = send(
        reviewer_client,
        "review-assignment",
        key,
        method="put",
        assignee=reviewer.email,
        deadline="2030-01-31",
    )
    assert assigned.json()["deadline"] == "2030-01-31"
    (target,) = reviewer_client.get(reverse("api:review-checks", args=[key])).json()["targets"]
    assert (
        send(reviewer_client, "review-comments", key, text="Zu\x0blaut", target=target).json()["text"]
        == "Zu laut"
    )
    assert (
        send(reviewer_client, "review-status", key, status="confirmed", version_number=1).status_code == 409
    )
    assert (
        send(
            reviewer_client, "review-status", key, status="queried", version_number=1, message="Leiser"
        ).status_code
        == 204
    )

    again = send(
        planner_client, "submission-versions", key, revision=quieter_revision(revision.project, planner).pk
    )
    assert again.json()["version"]["revision_number"] == 2
    run_jobs()
    for status in ("in_review", "confirmed"):
        step = {"status": status, "version_number": 2, "message": "Ohne Checkliste geprüft."}
        assert send(reviewer_client, "review-status", key, **step).status_code == 204
    log = planner_client.get(reverse("api:submission-log", args=[key])).json()["results"]
    assert [entry["title"] for entry in reversed(log)] == [
        "Fassung 1 (Revision 1) eingereicht",
        "Kommentar zu Befund „Richtwert überschritten“ (IO1)",
        "Status: Nachforderung",
        "Fassung 2 (Revision 2) nachgereicht",
        "Status: in Prüfung",
        "Status: bestätigt",
    ]

    ordered = send(reviewer_client, "review-notes", key, format="docx")
    assert reviewer_client.get(ordered["Location"]).status_code == 404
    run_jobs()
    note = docx_text(body(reviewer_client.get(ordered["Location"])))
    assert "7/26" in note and "Stand bestätigt," in note and "Zu laut" in note and "Leiser" in note
