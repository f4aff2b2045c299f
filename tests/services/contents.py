"""Everything that a planner can get out of an installation, in a form that can be compared."""

import hashlib


def contents(planner):
    return {
        project["id"]: _project(planner, f"projects/{project['id']}/")
        for project in _all(planner, "projects/")
    }


def _all(planner, path):
    return planner.api("GET", path)["results"]


def _project(planner, path):
    def digest(route):
        return hashlib.sha256(planner.api("GET", path + route)).hexdigest()

    document = planner.api("GET", f"{path}export/")
    return {
        "document": document,
        "results": {
            entry["id"]: [
                entry["created_at"],
                planner.api("GET", f"{path}calculations/{entry['id']}/result/"),
            ]
            for entry in _all(planner, f"{path}calculations/")
        },
        "revisions": {
            entry["id"]: [entry["number"], entry["issued_at"], digest(f"revisions/{entry['id']}/pdf/")]
            for entry in _all(planner, f"{path}revisions/")
        },
        "maps": {
            entry["id"]: digest(f"maps/{entry['id']}/files/asc/") for entry in _all(planner, f"{path}maps/")
        },
        "attachments": {
            entry["id"]: digest(f"files/{entry['sha256']}/") for entry in document.get("attachments", ())
        },
    }
