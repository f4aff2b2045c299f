"""Keeps a closed page's last requests away from the database while it is being flushed."""

import threading
from contextlib import contextmanager


@contextmanager
def serving(live_server):
    """On leaving, wait for the requests under way, and turn away those that come later."""
    server = live_server.thread.httpd
    application = getattr(server.get_app(), "inner", server.get_app())
    changed, is_open, under_way = threading.Condition(), True, 0

    def gate(environ, start_response):
        nonlocal under_way
        with changed:
            if not is_open:
                start_response("503 Service Unavailable", [("Content-Length", "0")])
                return []
            under_way += 1
        try:
            return application(environ, start_response)
        finally:
            with changed:
                under_way -= 1
                changed.notify_all()

    gate.inner = application
    server.set_app(gate)
    try:
        yield
    finally:
        with changed:
            is_open = False
            changed.wait_for(lambda: under_way == 0)
