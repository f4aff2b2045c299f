"""Waitress, set up for loopback or for a place behind a TLS proxy."""

from typing import Any

import waitress
from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask

from calc.basics.errors import InputError
from noiseapp.operations.spooling import Parser

# Smaller bodies stay in memory.
_BUFFERED_BYTES = 32 * 2**20


class _GermanErrorTask(ErrorTask):
    def execute(self) -> None:
        error = self.request.error
        if error.code == 413:
            most = settings.MAX_REQUEST_BYTES // 2**20
            error.body = f"Die Datei ist zu groß: Eine Anfrage darf höchstens {most} MB haben."
        super().execute()


class _Channel(HTTPChannel):
    error_task_class = _GermanErrorTask
    parser_class = Parser


def create_server(application: Any, host: str, port: int, threads: int) -> Any:
    # Without a public address the headers stay, so that the first-account page can tell a proxy's request.
    proxy: dict[str, Any] = {"clear_untrusted_proxy_headers": False}
    if settings.PUBLIC_URL:
        proxy = {"trusted_proxy": "*", "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
    if not 0 < port < 65536:
        raise InputError(f"Den Port {port} gibt es nicht.")
    try:
        server = waitress.create_server(
            application,
            host="127.0.0.1" if host == "localhost" else host,
            port=port,
            threads=max(1, threads),
            connection_limit=500,
            ident="noiseapp",
            max_request_body_size=settings.MAX_REQUEST_BYTES,
            inbuf_overflow=_BUFFERED_BYTES,
            outbuf_overflow=_BUFFERED_BYTES,
            **proxy,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"{host}:{port} ist nicht frei ({error}). Wählen Sie mit --port einen anderen."
        ) from None
    server.channel_class = _Channel
    return server
