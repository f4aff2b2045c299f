"""The product's settings on a throwaway data folder. NOISEAPP_TEST_DATABASE_URL selects PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_data_dir = tempfile.mkdtemp(prefix="noiseapp-test-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("NOISEAPP_") and "_TEST_" not in name]:
    if _name != "NOISEAPP_CHROMIUM":
        del os.environ[_name]
os.environ.update(
    NOISEAPP_DATA_DIR=_data_dir,
    DATABASE_URL=os.environ.get("NOISEAPP_TEST_DATABASE_URL", ""),
    REDIS_URL="",
    EMAIL_URL="",
    # Map services are never called; a test that needs one points this at its own mock.
    NOISEAPP_BASE_MAPS="none",
)

from noiseapp.settings import *  # noqa: E402, F403
from noiseapp.settings import DATA_DIR, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in use: the live server and the job threads need connections of their own.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
