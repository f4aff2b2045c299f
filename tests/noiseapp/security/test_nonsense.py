"""Every form, body, query and path with values that make no sense: an answer, never a server error.

NOISEAPP_TEST_FUZZ_FACTOR multiplies the number of tries.
"""

import os
import random
from collections import defaultdict
from urllib.parse import parse_qsl, urljoin, urlsplit

import pytest
from django.urls import NoReverseMatch, resolve
from lxml import html

from tests.noiseapp.security.payloads import File, Form
from tests.noiseapp.security.table import PARAMETERS, ROWS, each

TRIES = 4 * int(os.environ.get("NOISEAPP_TEST_FUZZ_FACTOR", 1))
TEXTS = [
    *(
        "",
        " ",
        "a\0b",
        "\x01\x0b\ufffe",
        "a\r\nb",
        "ä" * 5000,
        "<b>'\"{{ x }}%s{0}",
        "../..",
        "[]",
        '{"id": ""}',
    ),
    *("-1", "0", "9" * 30, "9" * 5000, "1e999", "1e308", "-1e308", "1e-320", "nan", "²", "0001-01-01"),
]
JSON_VALUES = [
    *TEXTS,
    *(None, True, [], [None], [[]], {}, {"a\0": "\ud800"}, {"\ud800": 1}, "\ud800"),
    *(-1, 0, 2**31, 2**63, 10**400, 1e308, -1e308, 1e-320, float("nan"), float("inf")),
]
FILES = [
    *(
        File("a.pdf", content)
        for content in (b"", b"\0" * 99, b"%PDF-1.7", b"PK\3\4", b"{}", b"<a>", b"II*\0")
    ),
    "no file",
]
FILE_NAMES = ["ä" * 400 + ".png", ".png", "a\0b.pdf", "a<b>%0A.html", " "]
LIST_QUERY = dict.fromkeys(("page", "page_size", "search", "status", "organisation"), "")
OPEN_ROWS = [row for row in ROWS if row.owner]


@pytest.fixture(scope="module")
def offered(_module_visitor):
    """By method and route, the fields that the pages' forms and links send there, with their values."""
    visitor, found = _module_visitor, defaultdict(dict)
    for row in OPEN_ROWS:
        if row.method != "GET" or row.route.startswith("api:"):
            continue
        outcome = visitor.send(row, row.owner)
        if not outcome.response["Content-Type"].startswith("text/html"):
            continue
        page, here = html.fromstring(outcome.content), visitor.world.path(row.route)
        sent = [("GET", link, dict(parse_qsl(urlsplit(link).query))) for link in page.xpath("//a/@href")]
        for form in page.forms:
            buttons = dict.fromkeys(form.xpath(".//button/@name"))
            sent.append((form.method, form.get("action", ""), buttons | dict(form.fields)))
        for method, address, fields in sent:
            if fields and not urlsplit(address).netloc:
                found[f"{method} {resolve(urlsplit(urljoin(here, address)).path).view_name}"] |= fields
    return found


def spoiled(value, chance, values):
    """`value` with one of its parts, at any depth, replaced."""
    if isinstance(value, File):
        return chance.choice([*FILES, *(File(name, value.content) for name in FILE_NAMES)])
    if not (value and isinstance(value, dict | list)) or (values is JSON_VALUES and chance.random() < 0.1):
        return chance.choice(values)
    copy, key = (
        type(value)(value),
        chance.choice(list(value) if isinstance(value, dict) else range(len(value))),
    )
    copy[key] = spoiled(value[key], chance, values)
    return copy


def assert_answered(visitor, row, **request):
    try:
        outcome = visitor.send(row, row.owner, follow=True, **request)
    except Exception as error:
        error.add_note(f"{request!a:.1500}")
        raise
    assert outcome.response.status_code < 500, request
    if outcome.response.status_code >= 400:
        assert outcome.changed == set(), request


@each(row for row in OPEN_ROWS if row.method in ("POST", "PUT", "PATCH"))
def test_a_write(visitor, offered, row):
    valid, chance = visitor.payload(row), random.Random(str(row))
    if isinstance(valid, dict) and not isinstance(valid, Form):
        bodies = [{}, [], b"", b"\xff{", *(spoiled(valid, chance, JSON_VALUES) for _ in range(TRIES))]
    else:
        shown = offered[str(row)]
        valid = Form({name: value for name, value in shown.items() if isinstance(value, str)}, **valid or {})
        names = sorted({*shown, *valid} - {"csrfmiddlewaretoken"})
        bodies = [Form(), Form.fromkeys(names, ""), Form.fromkeys(names, "a\0b")]
        for name in chance.choices(names, k=TRIES) if names else ():
            bodies.append(Form(valid, **{name: spoiled(valid.get(name), chance, TEXTS)}))
    for body in bodies:
        assert_answered(visitor, row, payload=body)


@each(row for row in OPEN_ROWS if row.method == "GET")
def test_a_query(visitor, offered, row):
    valid, chance = visitor.payload(row) or {}, random.Random(str(row))
    is_list = row.is_api and row.route.endswith(("s", "log"))
    names = sorted({*offered[str(row)], *valid, *(LIST_QUERY if is_list else ())})
    assert_answered(visitor, row, payload=dict.fromkeys([*names, "seite"], "a\0b"))
    for name in chance.choices(names, k=TRIES // 2) if names else ():
        assert_answered(visitor, row, payload=valid | {name: chance.choice(TEXTS)})


@each(row for row in OPEN_ROWS if any(n == "membership_id" or n[-3:] != "_id" for n in PARAMETERS[row.route]))
def test_a_path(visitor, world, row):
    for name in PARAMETERS[row.route]:
        for text in ("0", "9" * 30, "a\0b", "ä%2F" * 200):
            try:
                path = world.path(row.route, **{name: text})
            except NoReverseMatch:
                continue
            assert_answered(visitor, row, path=path)
