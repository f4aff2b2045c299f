"""Sends one request to the world, notes what it changed, and undoes that."""

import json
import re
import signal
from contextlib import contextmanager
from dataclasses import dataclass
from http.cookies import SimpleCookie
from pathlib import Path

import pytest
from django.conf import settings
from django.core import mail
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.http import HttpResponseBase
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from tests.noiseapp.reviews.cases import body
from tests.noiseapp.security.payloads import QUERIES, File, Form, payloads

_HANG_SECONDS = 120
_CSRF_TOKEN = "c" * 32
_WRITE = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)')
_HOLDS_OF_A_REQUEST = "projects_filehold"
_NOTES_A_TOKENS_USE = 'UPDATE "accounts_apitoken" SET "last_used_at"'


@dataclass
class Outcome:
    response: HttpResponseBase
    content: bytes
    changed: set[str]
    """Tables, files, and "mail"."""

    @property
    def answer(self):
        """In the words of permissions.txt."""
        status, target = self.response.status_code, self.response.get("Location", "")
        login = reverse("accounts:login")
        is_closed_setup = target == login and self.response.request["PATH_INFO"] == reverse("accounts:setup")
        if status == 401 or target.startswith(f"{login}?next=") or is_closed_setup:
            return "login"
        return "ok" if status < 400 else str(status)

    def shows(self, word):
        return any(form.encode() in self.content for form in (word, json.dumps(word)[1:-1]))


class Visitor:
    def __init__(self, world):
        self.world, self.payloads = world, payloads(world)
        self._client = Client(enforce_csrf_checks=True)
        self._files = {path: path.read_bytes() for path in _stored_files()}

    def payload(self, row, role=None):
        if row.method in ("GET", "DELETE"):
            return QUERIES.get(row.route)
        found = self.payloads.get(str(row), self.payloads.get(row.route))
        return found(self.world.users.get(role, self.world.planner)) if callable(found) else found

    def send(self, row, role, *, payload=None, path=None, token=None, csrf=True, follow=False):
        """By default the request that succeeds for those who may send it, in the session of `role`.

        With `follow`, the page that it redirects to must not fail either.
        """
        client, payload = self._client, self.payload(row, role) if payload is None else payload
        client.cookies = SimpleCookie({settings.CSRF_COOKIE_NAME: _CSRF_TOKEN})
        if role in self.world.sessions:
            client.cookies[settings.SESSION_COOKIE_NAME] = self.world.sessions[role]
        headers = {"If-Match": "*"} | ({"X-CSRFToken": _CSRF_TOKEN} if csrf else {})
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        path = path or self.world.path(row.route)
        with self.undone() as changed:
            if row.route == "accounts:new-password":
                # Opening the link moves its secret into the session, out of the Referer's reach.
                path = client.get(path).get("Location", path)
                changed.clear()
            if row.method == "GET":
                response = client.get(path, headers=headers, query_params=payload)
            else:
                response = client.generic(row.method, path, *_encoded(payload), headers=headers)
            if follow and response.status_code == 302:
                assert client.get(response["Location"]).status_code < 500
            content = body(response)
        if row.method == "GET" and "Content-Disposition" in response:
            changed.discard("accounts_auditevent")
        return Outcome(response, content, changed)

    @contextmanager
    def undone(self):
        """Gives the set of what the block changed, and puts the world back afterwards."""
        changed, at_savepoint = set(), {}

        def note(execute, sql, params, many, context):
            if sql.startswith("SAVEPOINT"):
                at_savepoint[sql] = set(changed)
            elif sql.startswith("ROLLBACK TO "):
                changed.intersection_update(at_savepoint[sql.removeprefix("ROLLBACK TO ")])
            elif (write := _WRITE.match(sql)) and not sql.startswith(_NOTES_A_TOKENS_USE):
                changed.update({write[1]} - {_HOLDS_OF_A_REQUEST})
            return execute(sql, params, many, context)

        mail.outbox = []
        cache.clear()
        with transaction.atomic(), connection.execute_wrapper(note), _no_hang():
            yield changed
            transaction.set_rollback(True)
        changed.update(["mail"] if mail.outbox else [])
        for path in _stored_files() ^ self._files.keys():
            changed.add(str(path))
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(self._files[path]) if path in self._files else path.unlink()


@contextmanager
def _no_hang():
    """Fails a request that spins, which would otherwise stall the whole run."""
    earlier = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("The request does not end."))
    signal.setitimer(signal.ITIMER_VIRTUAL, _HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def _stored_files():
    return {path for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file()}


def _encoded(payload):
    if isinstance(payload, bytes):
        return payload, "application/json"
    if not isinstance(payload, Form):
        return ("" if payload is None else json.dumps(payload)), "application/json"
    fields = {name: _as_sent(value) for name, value in payload.items()}
    return encode_multipart(BOUNDARY, fields), MULTIPART_CONTENT


def _as_sent(value):
    if isinstance(value, list):
        return [_as_sent(item) for item in value]
    if isinstance(value, File):
        content = value.content
        return SimpleUploadedFile(value.name, content.encode() if isinstance(content, str) else content)
    return value
