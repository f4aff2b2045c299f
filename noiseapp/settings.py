"""Settings, from the environment alone. docs/operation.md lists the variables."""

import gc
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.http.request import split_domain_port

from calc.basics.limits import MAX_PROJECT_BYTES
from noiseapp import environment
from noiseapp.data_dir import data_dir, stored_secret
from reports.assets import STATIC_DIR, TEMPLATES_DIR

# A town's snapshot is 100,000 objects. At Python's default, every few of them set off a pause of 0.3 s.
gc.set_threshold(20_000, 20, 20)

DATA_DIR = data_dir()
DEBUG = environment.flag("NOISEAPP_DEBUG")
SECRET_KEY = environment.text("NOISEAPP_SECRET_KEY") or stored_secret(DATA_DIR / "secret-key")

# A public address makes this a server behind a TLS proxy; without one it answers on loopback only.
PUBLIC_URL = environment.origin("NOISEAPP_URL")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(PUBLIC_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",
    "rest_framework",
    "noiseapp.accounts",
    "noiseapp.calculations",
    "noiseapp.catalogue",
    "noiseapp.commercial",
    "noiseapp.documents",
    "noiseapp.editor",
    "noiseapp.imports",
    "noiseapp.jobs",
    "noiseapp.maps",
    "noiseapp.operations",
    "noiseapp.planning",
    "noiseapp.privacy",
    "noiseapp.projects",
    "noiseapp.reviews",
    "noiseapp.web",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "noiseapp.operations.logs.request_log",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "noiseapp.accounts.middleware.SignInRulesMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "noiseapp.web.middleware.ErrorPagesMiddleware",
    "noiseapp.privacy.middleware.hold_uploads",
    "noiseapp.privacy.middleware.record_exports",
]
ROOT_URLCONF = "noiseapp.urls"
WSGI_APPLICATION = "noiseapp.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATES_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

DATABASES: dict[str, dict[str, Any]]
if _database := environment.database("DATABASE_URL"):
    DATABASES = {"default": {**_database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "noiseapp.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE makes a second writer wait its turn instead of failing in mid-transaction.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:login"
LOGIN_REDIRECT_URL = "/"
CSRF_FAILURE_VIEW = "noiseapp.web.errors.csrf_failure"
PASSWORD_RESET_TIMEOUT = 24 * 3600
AXES_CLIENT_IP_CALLABLE = "noiseapp.accounts.addresses.client_address"
AXES_USERNAME_CALLABLE = "noiseapp.accounts.lockout.attempted_name"
AXES_HANDLER = "noiseapp.accounts.lockout.Handler"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_FORM_FIELD = "username"
# The audit trail records sign-ins.
AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

LANGUAGE_CODE = "de"
TIME_ZONE = "Europe/Berlin"

STATIC_URL = "/static/"
STATICFILES_DIRS = [STATIC_DIR]
WHITENOISE_USE_FINDERS = True
# Uploads have no URL of their own: views check the permission and stream them.
MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {
    "default": {"BACKEND": "noiseapp.operations.storage.WholeFileStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MAX_REQUEST_BYTES = 1024 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_PROJECT_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

EMAIL_ENABLED = bool(environment.text("EMAIL_URL"))
vars().update(environment.mail_server("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.sender("NOISEAPP_FROM_EMAIL", default="noiseapp@localhost")

REDIS_URL = environment.broker("REDIS_URL")
JOB_LEASE_SECONDS = environment.seconds("NOISEAPP_JOB_LEASE_SECONDS", default=60)
TILE_SECONDS = environment.seconds("NOISEAPP_TILE_SECONDS", default=30)
MAX_OPEN_JOBS = environment.count("NOISEAPP_MAX_OPEN_JOBS", default=100)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "noiseapp.operations.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "noiseapp.operations.logs.Handler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "noiseapp": {
            "level": environment.log_level("NOISEAPP_LOG_LEVEL", default="INFO" if PUBLIC_URL else "WARNING")
        },
        "django": {"handlers": [], "level": "WARNING"},
        # Django would give it a handler of its own, which hides no secret.
        "django.server": {"handlers": [], "propagate": True},
        # Its warnings repeat the request log, with the whole path.
        "django.request": {"level": "ERROR"},
        # Its warnings name the address and the browser of a failed sign-in, which no erasure would reach.
        "axes": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

# Each of these subjects keeps its own settings beside its code.
from noiseapp.accounts.settings import *  # noqa: E402, F403
from noiseapp.api.settings import *  # noqa: E402, F403
from noiseapp.maps.settings import *  # noqa: E402, F403
