"""For each route, what a request must carry to succeed."""

import json
from dataclasses import dataclass

from noiseapp.documents.open_points import answer_field
from tests.noiseapp.accounts.people import KEY, code
from tests.noiseapp.reviews.cases import client_of
from tests.noiseapp.security import samples
from tests.noiseapp.security.samples import X, Y
from tests.noiseapp.security.world import HEADROOM, MEASUREMENTS
from tests.noiseapp.web.pages import form_values
from tests.support import PASSWORD, project_data
from tests.terrain_files import CRS, geotiff

NEW_PASSWORD = "ein anderes langes Kennwort"
QUERIES = {
    "editor:ranking": {"receiver": "IO1"},
    "editor:place": {"x": X, "y": Y},
    "editor:conversion": {"crs": "EPSG:25832"},
    "editor:catalogue-type": {"key": "E-138"},
    "api:trace": {"source": "spare sources", "receiver": "IO1", "period": "night"},
    "api:terrain-profile": {"source": "W1", "receiver": "IO1"},
    "api:base-map-picture": {"crs": CRS, "west": X, "south": Y, "east": X + 9, "north": Y + 9}
    | {"width": 9, "height": 9},
}


@dataclass(frozen=True)
class File:
    name: str
    content: str | bytes


class Form(dict):
    """Sent as a browser sends a form. A plain dict is sent as JSON."""


def payloads(world):
    """By route, or by method and route. A write that is absent needs no body. A function takes the user."""
    return (
        _accounts(world)
        | _privacy(world)
        | _catalogue(world)
        | _projects(world)
        | _outputs(world)
        | _reviews(world)
    )


def _shown(world, route, having, user=None, **changed):
    page = client_of(user or world.planner).get(world.path(route))
    return Form(form_values(page, having), **changed)


def _previewed_modes(world):
    sent = Form(text="Modus\tLWA\nleise\t99,5", add="1")
    page = client_of(world.planner).post(world.path("catalogue:paste-modes"), sent)
    return Form(sent, previewed=form_values(page, "previewed")["previewed"])


def _accounts(world):
    address = "andere@example.org"
    passwords = Form(new_password1=NEW_PASSWORD, new_password2=NEW_PASSWORD)
    return {
        "accounts:login": Form(username=world.planner.email, password=PASSWORD),
        "accounts:invitation": Form(name="Bearbeitung", password=PASSWORD, repeated=PASSWORD),
        "accounts:password-reset": Form(email=world.planner.email),
        "accounts:new-password": passwords,
        "accounts:password-change": Form(passwords, old_password=PASSWORD),
        "accounts:account": Form(name="Bearbeitung"),
        "accounts:new-token": Form(label="Skript"),
        "accounts:organisations": Form(name="Büro", email=address),
        "accounts:authority": Form(is_authority="1"),
        "accounts:base-maps": Form(base_maps="yes"),
        "accounts:invite-first": Form(email=address),
        "accounts:successor": Form(email=address, name=world.memberless.name, password=PASSWORD),
        "accounts:invite": Form(email=address, role="1"),
        "accounts:rename": Form(name="Büro", shown_name=world.office.name),
        "accounts:member": Form(role="2", shown_role="1"),
        "accounts:second-factor": lambda user: Form(key=KEY, code=code(), password=PASSWORD),
        "accounts:require-second-factor": Form(required="0"),
        "accounts:oidc-link": Form(password=PASSWORD),
        "accounts:person": Form(step="disable"),
    }


def _privacy(world):
    periods = Form(login_days="90", audit_days="730", session_days="14", invitation_days="30")
    return {
        "privacy:erase-own-account": lambda user: Form(name=user.username, password=PASSWORD),
        "privacy:erase-account": Form(name="colleague@example.org", password=PASSWORD),
        "privacy:erase-organisation": Form(name=world.office.name, password=PASSWORD),
        "privacy:erase-case": Form(name=world.submission.file_number),
        "privacy:empty-bin": Form(project=str(world.binned.pk)),
        "privacy:own-periods": Form(bin_days="30"),
        "privacy:site-periods": periods,
        "privacy:legal-texts": Form(imprint="Landkreis"),
    }


def _catalogue(world):
    entry, turbine_type = world.turbine_type, {"id": "Neu", "modes": [{"id": "loud", "lwa": 105}]}
    iec, sheet = Form(file=File("typ.json", samples.iec_file())), Form(file=File("blatt.pdf", samples.pdf()))
    return {
        "catalogue:new": Form(id="Neu", rotor_diameter="120"),
        "catalogue:edit": Form(id="Neu", revision=entry.revision),
        "catalogue:paste-modes": _previewed_modes(world),
        "catalogue:mode": _shown(world, "catalogue:mode", "lwa", id="leise", lwa="99,5"),
        "catalogue:delete-mode": Form(modus="loud", revision=entry.revision),
        "catalogue:use": Form(project=world.project.pk),
        "catalogue:iec": iec,
        "catalogue:add-data-sheet": sheet,
        "api:catalogue-types": turbine_type,
        "api:catalogue-type": {"revision": entry.revision, "turbine_type": turbine_type},
        "api:catalogue-iec": iec,
        "api:catalogue-data-sheets": sheet,
        "api:project-catalogue-types": {"key": entry.key},
    }


def _projects(world):
    document, revision = world.document, world.project.revision
    spare = samples.spare_objects() | {"attachments": document["attachments"][0]}
    changes = [{"collection": "name", "id": None, "before": document["name"], "after": "Neu"}]
    project_file = Form(file=File("projekt.json", json.dumps(project_data())))
    table, terrain = File("anlagen.csv", samples.TURBINE_TABLE), Form(files=[File("dgm.tif", geotiff())])
    digest = client_of(world.planner).get(world.path("imports:preview")).context["plan"].digest
    bodies = {
        "projects:new": Form(name="Neu", crs=CRS),
        "projects:settings": _shown(world, "projects:settings", "shown", name="Neu"),
        "calculations:variants": Form(name="Variante"),
        "documents:import": project_file,
        "api:project-import": project_file,
        "api:projects": project_data(),
        "PUT api:project": document | {"name": "Neu"},
        "PATCH api:project": {"name": "Neu"},
        "api:project-variants": {"name": "Variante"},
        "api:project-changes": {"changes": changes},
        "editor:save": {"revision": revision, "changes": changes},
        "editor:preview": {"collection": "turbines", "objects": [spare["turbines"] | {"x": X + 5}]},
        "editor:numbers": {"cells": [{"text": "160 m", "label": "Nabenhöhe", "plausible": [10, 300]}]},
        "editor:places": {"text": f"{X} {Y}"},
        "editor:rows": {"text": samples.TURBINE_TABLE, "collection": "turbines", "order": []},
        "editor:mode-table": {"text": "Modus\tLWA\nleise\t99,5", "taken": []},
        "editor:mode": {"stored": None, "values": {"id": "leise", "lwa": "99"}},
        "api:source-preview": spare["sources"],
        "api:building-preview": spare["buildings"],
        "api:facade-preview": {"id": "IO9", "x": X + 710, "y": Y - 1, "area": "MI"},
        "api:library": {"source_id": spare["sources"]["id"], "name": "Lüfter", "origin": "Datenblatt"},
        "api:questions": {"kind": "power", "sources": [spare["sources"]["id"]]},
        "PUT api:plan": {"shown": [[X, Y], [X + 50, Y]], "true": [[X, Y], [X, Y + 60]]},
        "imports:start": Form(kind="turbines", file=table),
        "imports:preview": Form({"import": digest}),
        "api:imports": Form(collection="turbines", file=table),
        "maps:upload": terrain,
        "api:terrain-uploads": terrain,
        "maps:follow": Form(revision=revision),
        "maps:remove": Form(revision=revision),
        "api:plans": Form(
            files=[File("plan.png", samples.picture()), File("plan.pgw", samples.world_file())]
        ),
    }
    for collection, entry in spare.items():
        route = f"api:project-{collection.replace('_', '-')}"
        change = {"caption" if collection == "attachments" else "name": "Neu"}
        bodies[route] = entry | {"id": "neu"} | ({"x": entry["x"] + 50} if "x" in entry else {})
        bodies |= {f"PUT {route}-item": entry | change, f"PATCH {route}-item": change}
    return bodies


def _outputs(world):
    photo, export = File("foto.png", samples.picture()), Form(part="all", format="pdf")
    measured = {"form-0-mode": "T\tloud", "form-0-octaves": " ".join(map(str, samples.OCTAVES))}
    texts = _shown(world, "documents:texts", "shown")
    return {
        "api:maps": {"spacing": 500},
        "planning:optimiser": Form(reserve="0", time_limit="5"),
        "planning:headroom": Form(HEADROOM, period="night"),
        "planning:acceptance": Form(measured, **{"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 0}),
        "planning:wind": Form(revision=world.project.revision, weibull_a="7", weibull_k="2"),
        "planning:apply-plan": Form(name="Variante"),
        "api:optimisations": {"reserve": 0},
        "api:optimisation-variant": {"name": "Variante"},
        "api:headroom-maps": HEADROOM,
        "api:acceptances": MEASUREMENTS,
        "documents:report": _shown(world, "documents:report", "shown", author="Bearbeitung"),
        "documents:texts": Form({"shown": texts["shown"], max(texts): "Eigener Text"}),
        "documents:open-points": Form(calculate=1),
        "documents:attachments": Form(kind="photo", uploads=[photo], caption="Ansicht"),
        "documents:change-attachment": _shown(world, "documents:attachments", "shown", caption="Ansicht"),
        "documents:start-export": export,
        "documents:export-revision": export,
        "documents:revisions": Form(note="Anlass", seen=world.project.revision),
        "api:project-files": Form(kind="photo", file=photo),
        "api:reports": {"format": "pdf", "part": "all"},
        "api:revisions": {"note": "Anlass"},
    }


def _reviews(world):
    revision = {"revision": str(world.revisions[1].pk), "message": "Anbei"}
    where = {"authority": str(world.authority.pk), "file_number": "3/26"}
    comment, assignment = {"text": "Frage"}, {"assignee": world.reviewer.email, "deadline": "2040-01-31"}
    withdraw, resume = ({"status": status, "version_number": 1} for status in ("withdrawn", "in_review"))
    register = Form(extract=File("auszug.csv", samples.register_extract()), radius="5")
    world.submission.refresh_from_db()
    reservation = world.submission.version.report.judgement.reservations[0]
    upload = Form(file=File("ausdruck.txt", samples.printout()))
    manual = Form(name="Vorhaben", crs=CRS, method="interim", period="night", load="total")
    manual |= {"modes": "Volllast; 106,0", "receivers": f"IO1; {X}; {Y}; 70; 5; WA"}
    return {
        "reviews:checks-register": register,
        "reviews:review-register": register,
        "reviews:submit": Form(where),
        "api:submissions": where | revision,
        "reviews:resubmit": Form(revision),
        "api:submission-versions": revision,
        "reviews:submission": Form(comment),
        "reviews:review-log": Form(comment),
        "api:submission-comments": comment,
        "api:review-comments": comment,
        "reviews:submission-status": Form(withdraw),
        "api:submission-status": withdraw,
        "reviews:review-status": Form(resume),
        "api:review-status": resume,
        "reviews:review-answer": Form({answer_field(reservation)[0]: "Belegt"}, version_number=1),
        "reviews:review-dismiss": Form(key=reservation.key, reason="Belegt", version_number=1),
        "reviews:letterhead": Form(address="Landkreis"),
        "reviews:review-assign": Form(assignment, assignee=world.reviewer.pk),
        "api:review-assignment": assignment,
        "reviews:review-checklist": Form(version_number=1, revision=0, opinion="Plausibel", format="pdf"),
        "api:review-notes": {"format": "pdf"},
        "reviews:external": upload,
        "reviews:review-upload": upload,
        "reviews:manual": manual,
        "reviews:review-manual": manual,
        "reviews:draft": _shown(
            world, "reviews:draft", "revision", world.reviewer, file_number="4", confirm=""
        ),
        "reviews:draft-reread": Form(calculation="1"),
    }
