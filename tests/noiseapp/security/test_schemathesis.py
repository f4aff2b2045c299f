"""Schemathesis against our own OpenAPI description, through WSGI and with the ids of real objects.

NOISEAPP_TEST_FUZZ_FACTOR multiplies the number of examples.
"""

import os
import re

import pytest
import requests
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from django.test import override_settings
from django.urls import resolve
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.noiseapp.security.table import PARAMETERS, ROWS, Row, each

EXAMPLES = 4 * int(os.environ.get("NOISEAPP_TEST_FUZZ_FACTOR", 1))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
DESCRIBED = [row for row in ROWS if row.is_api and row.route not in ("api:index", "api:schema")]
ANY_UUID = "00000000-0000-0000-0000-000000000000"


@pytest.fixture(scope="module")
def operations(_module_visitor):
    """By method and route."""
    schema = schemathesis.openapi.from_dict(
        _module_visitor.send(Row("api:schema", "GET", {}), "stranger").response.json()
    )
    schema.app = WSGIHandler()
    found = {}
    for operation in (result.ok() for result in schema.get_all_operations()):
        path = re.sub(r"{\w+}", "1", re.sub(r"{\w+_id}", ANY_UUID, operation.path))
        found[f"{operation.method.upper()} {resolve(path).view_name}"] = operation
    return found


@pytest.fixture
def _connection_stays_open():
    """As with Django's own test client: the world lives in this connection's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def call(visitor, row, case):
    token = {"Authorization": f"Bearer {visitor.world.tokens[row.owner]}"}
    with visitor.undone(), override_settings(DEBUG_PROPAGATE_EXCEPTIONS=True):
        response = case.call(headers=token, base_url="http://localhost")
    case.validate_response(response, checks=CHECKS)
    return response


def real_parameters(world, row):
    return {name: str(world.parameters(row.route)[name]) for name in PARAMETERS[row.route]}


def test_the_description_has_every_operation(operations):
    assert operations.keys() == {str(row) for row in DESCRIBED}


@each(DESCRIBED)
def test_a_successful_answer_is_as_described(visitor, world, operations, row):
    outcome = visitor.send(row, row.owner)
    assert outcome.answer == "ok"
    case = operations[str(row)].Case(path_parameters=real_parameters(world, row))
    response = schemathesis.Response(
        status_code=outcome.response.status_code,
        headers={name: [value] for name, value in outcome.response.items()},
        content=outcome.content,
        request=requests.Request(row.method, f"http://localhost{world.path(row.route)}").prepare(),
        elapsed=0,
        verify=False,
    )
    case.validate_response(response, checks=CHECKS)


@each(DESCRIBED)
@pytest.mark.usefixtures("_connection_stays_open")
def test_generated_requests_get_described_answers(visitor, world, operations, row):
    operation, real = operations[str(row)], real_parameters(world, row)
    statuses = set()

    def attempt(case):
        case.path_parameters = real
        statuses.add(call(visitor, row, case).status_code)

    has_input = bool(len(operation.body) or len(operation.query))
    bounded = settings(
        max_examples=EXAMPLES if has_input else 1,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    for mode in GenerationMode if has_input else [GenerationMode.POSITIVE]:
        bounded(given(case=operation.as_strategy(generation_mode=mode))(attempt))()
    assert statuses - {401, 403, 404}, "No request reached the route's own code."
