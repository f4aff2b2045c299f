from collections.abc import Iterable, Mapping
from typing import IO, Any

from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from calc.basics.json_text import read_json
from calc.basics.limits import MAX_PROJECT_BYTES


class JsonParser(BaseParser):
    """Reads a body as the command line reads a file, with the same limits and messages."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        return read_json(stream.read(MAX_PROJECT_BYTES + 1))


class Negotiation(DefaultContentNegotiation):
    """Each route has one kind of answer, so `Accept: application/pdf` must not refuse a download."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
