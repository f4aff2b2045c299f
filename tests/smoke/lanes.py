"""The main job on two set-ups that the other tests never see. Each installs everything anew.

pytest collects this file only when it is named: `pytest tests/smoke/lanes.py`.
"""

import json
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import ezdxf
import pytest

from tests.browser.conftest import HIDE_UNTIL_READY, LAPTOP, browser  # noqa: F401
from tests.services.servers import PATIENCE, free_port, wait_for
from tests.smoke import main_job
from tests.smoke.dockerfile import Image
from tests.smoke.pythons import pythons
from tests.support import ROOT, missing
from tests.terrain_files import geotiff, site_data

DEBIAN_GRID = Path("/usr/share/proj/BETA2007.gsb")


@pytest.fixture
def folder():
    """Unlike pytest's own, other users can enter it, and its gigabyte is removed at once."""
    with tempfile.TemporaryDirectory(prefix="noiseapp-smoke-") as name:
        Path(name).chmod(0o755)
        yield Path(name)


@contextmanager
def serving(command, env, log, **options):
    port = free_port()
    with log.open("w") as output:
        server = subprocess.Popen(
            [*command, "--host", "127.0.0.1", "--port", str(port)],
            env=env | {"NOISEAPP_BASE_MAPS": "none"},
            stdout=output,
            stderr=output,
            **options,
        )
    try:
        wait_for(lambda: server.poll() is not None or "läuft unter" in log.read_text(), "the server")
        assert server.poll() is None
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait()
        print(log.read_text())


@pytest.fixture
def do_the_main_job(browser):  # noqa: F811
    def do(address, with_grid):
        faults = []
        with browser.new_context(base_url=address, viewport=LAPTOP, locale="de-DE") as context:
            context.set_default_timeout(PATIENCE * 1000)
            context.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", None), lambda r: r.abort())
            context.add_init_script(HIDE_UNTIL_READY)
            page = context.new_page()
            page.on("pageerror", faults.append)
            page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
            main_job.create_the_first_account(page)
            project = main_job.open_stralendorf(page)
            main_job.convert_to_gauss_krueger(page, project, with_grid)
            main_job.export_geojson(page, project)
            main_job.write_the_gutachten(page, project)
            main_job.calculate_on_terrain(page)
        assert faults == []

    return do


def test_the_newest_python_with_the_newest_dependencies(folder, do_the_main_job):
    """It installs the last commit. NOISEAPP_TEST_PYTHON names another interpreter."""
    python = os.environ.get("NOISEAPP_TEST_PYTHON") or pythons()[-1].executable
    programs = folder / "venv" / "bin"
    subprocess.run([python, "-m", "venv", programs.parent], check=True)
    install = [programs / "pip", "install", "--quiet", "--no-compile", f"git+{ROOT.as_uri()}"]
    subprocess.run(install, env=os.environ | {"PYTHONPATH": ""}, check=True)
    print(python, subprocess.check_output([programs / "pip", "freeze"], text=True))
    env = {"PATH": os.defpath, "HOME": str(folder / "home")}
    with serving([programs / "noiseapp", "serve"], env, folder / "log", cwd=folder) as address:
        do_the_main_job(address, with_grid=DEBIAN_GRID.exists())


def test_the_dockerfile_as_a_user_who_can_write_only_the_data(folder, do_the_main_job):
    if os.geteuid() != 0 or not shutil.which("apt-get"):
        missing("replaying the Dockerfile needs root on Debian")
    image = Image(folder)
    assert image.user != 0
    as_user = {"user": image.user, "group": image.user, "extra_groups": [], "cwd": image.workdir}
    with serving(image.command, image.env, folder / "log", **as_user) as address:
        do_the_main_job(address, with_grid=True)
    assert list(image.workdir.glob("cache/terrain_*/*.nbi")), "the kernels are not cached"

    # The same user without the image's settings has no folder at all for a cache.
    bare = {name: image.env[name] for name in ("PATH", "LD_LIBRARY_PATH")}

    def run(*words):
        return subprocess.run(["noiseapp", *words], env=bare, capture_output=True, text=True, **as_user)

    (image.workdir / "dgm.tif").write_bytes(geotiff())
    (image.workdir / "site.json").write_text(json.dumps(site_data(terrain={"file": "dgm.tif"})))
    written = run("report", "site.json", "-o", "site.pdf")
    assert written.returncode == 0, written.stderr
    assert [line for line in written.stderr.splitlines() if not line.startswith("Hinweis: ")] == []
    # The readers bring in ezdxf, which has a cache of its own.
    drawing = ezdxf.new(units=6)
    drawing.modelspace().add_lwpolyline([(0, 0), (10, 0), (10, 10), (0, 10)], close=True)
    drawing.saveas(image.workdir / "plan.dxf")
    read = run("import", "plan.dxf", "--as", "buildings", "--height", "5")
    assert read.returncode == 0, read.stderr
    refused = run("serve")
    (line,) = refused.stderr.splitlines()
    assert refused.returncode == 2 and "NOISEAPP_DATA_DIR" in line
