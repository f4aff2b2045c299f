"""Everything that a user can get out of an installation, in a form that can be compared."""

import hashlib


def contents(visitor):
    """By project, and by submission of each of the visitor's organisations."""
    projects = {
        entry["id"]: _project(visitor, f"projects/{entry['id']}/") for entry in _all(visitor, "projects/")
    }
    return projects | {
        entry["id"]: _submission(visitor, f"submissions/{entry['id']}/")
        for organisation in _all(visitor, "organisations/")
        for entry in _all(visitor, f"submissions/?organisation={organisation['id']}")
    }


def _submission(visitor, path):
    report = hashlib.sha256(visitor.api("GET", f"{path}versions/1/report/")).hexdigest()
    return {
        "status": visitor.api("GET", path)["status"],
        "log": _all(visitor, f"{path}log/"),
        "report": report,
    }


def _all(visitor, path):
    return visitor.api("GET", path)["results"]


def _project(visitor, path):
    def digest(route):
        return hashlib.sha256(visitor.api("GET", path + route)).hexdigest()

    document = visitor.api("GET", f"{path}export/")
    return {
        "document": document,
        "results": {
            entry["id"]: [
                entry["created_at"],
                visitor.api("GET", f"{path}calculations/{entry['id']}/result/"),
            ]
            for entry in _all(visitor, f"{path}calculations/")
        },
        "revisions": {
            entry["id"]: [entry["number"], entry["issued_at"], digest(f"revisions/{entry['id']}/pdf/")]
            for entry in _all(visitor, f"{path}revisions/")
        },
        "maps": {
            entry["id"]: digest(f"maps/{entry['id']}/files/asc/") for entry in _all(visitor, f"{path}maps/")
        },
        "attachments": {
            entry["id"]: digest(f"files/{entry['sha256']}/") for entry in document.get("attachments", ())
        },
    }
