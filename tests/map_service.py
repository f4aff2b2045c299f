"""A web map service on loopback: red west of a meridian of the grid, blue east of it."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from PIL import Image

from tests.support import project, receiver, turbine

DIVIDE = 255_500
SILENCE = "silence"
ATTRIBUTION = "© Amt <b>für</b> Karten"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.requests.append(query)
        self.server.authorization = self.headers["Authorization"]
        if self.server.answer == SILENCE:
            self.rfile.read()  # until the client gives up
            return
        status, content = self.server.answer or (200, picture(query))
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *args):
        pass


def small_farm():
    place = {"y": 5_940_000}
    return project(
        crs="EPSG:25833", turbines=[turbine(x=255_000, **place)], receivers=[receiver(x=256_000, **place)]
    )


def picture(query):
    west, _, east, _ = map(float, query["BBOX"].split(","))
    image = Image.new("RGB", (int(query["WIDTH"]), int(query["HEIGHT"])), (170, 190, 255))
    divide = min(max(round((DIVIDE - west) / (east - west) * image.width), 0), image.width)
    image.paste((255, 190, 170), (0, 0, divide, image.height))
    content = io.BytesIO()
    image.save(content, "PNG")
    return content.getvalue()


@contextmanager
def map_service(settings):
    """It becomes the only base map. Set `answer` to SILENCE, or a status and a body, to make it misbehave."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.answer = [], None
        service = {"url": f"http://127.0.0.1:{server.server_port}/wms?map=amt", "layers": "grau"}
        settings.BASE_MAPS = {
            "amt": {**service, "name": "Amtskarte", "systems": ["EPSG:25833"], "attribution": ATTRIBUTION}
        }
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
