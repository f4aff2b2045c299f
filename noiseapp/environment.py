"""Reading environment variables. An empty one counts as unset, and a wrong one gets one German line.

No message quotes an address, since it may hold a password.
"""

import logging
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import parseaddr
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_ENCODE = "Sonderzeichen im Passwort werden %-kodiert."
_OPTIONS_OF_DJANGO = {"assume_role", "isolation_level", "prepare_threshold", "server_side_binding"}
_LONGEST = 10**9


class WrongSetting(ImproperlyConfigured):
    def __init__(self, name: str, wanted: str) -> None:
        super().__init__(f"Die Einstellung {name} ist ungültig: {wanted}")


@contextmanager
def _expecting(name: str, wanted: str) -> Iterator[None]:
    """Words what a parser raises. Its own errors and warnings may quote a password."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except WrongSetting:
        raise
    except (ValueError, TypeError, LookupError, RecursionError, ImproperlyConfigured):
        raise WrongSetting(name, wanted) from None


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def text(name: str, default: str = "") -> str:
    with _expecting(name, "Sie verweist mit $ auf sich selbst."):
        return environ.Env().str(name, default="").strip() or default


def verbatim(name: str) -> str:
    """For a secret, where a leading $ names no other variable."""
    return os.environ.get(name, "").strip()


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str, default: bool = False) -> bool:
    value = text(name, str(default)).lower()
    if value not in ("1", "true", "on", "ok", "y", "yes", "ja", "0", "false", "off", "n", "no", "nein"):
        raise WrongSetting(name, "Möglich sind 1 und 0.")
    return value not in ("0", "false", "off", "n", "no", "nein")


def count(name: str, default: int) -> int:
    with _expecting(name, f"Erwartet wird eine ganze Zahl ab 1, etwa {default}."):
        value = int(text(name, str(default)))
        _require(value >= 1)
        return value


def seconds(name: str, default: int) -> float:
    with _expecting(name, f"Erwartet wird eine Zahl von Sekunden über 0, etwa {default}."):
        value = float(text(name, str(default)).replace(",", "."))
        _require(0 < value < _LONGEST)
        return value


def log_level(name: str, default: str) -> int:
    with _expecting(name, "Möglich sind DEBUG, INFO, WARNING, ERROR und CRITICAL."):
        value = text(name, default).upper()
        return int(value) if value.isdecimal() else logging.getLevelNamesMapping()[value]


def sender(name: str, default: str) -> str:
    value = text(name, default)
    if not value.isprintable() or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(value)[1]):
        raise WrongSetting(name, "Erwartet wird eine E-Mail-Adresse, etwa noiseapp@example.org.")
    return value


def _split(value: str, *schemes: str) -> SplitResult:
    parts = urlsplit(value)
    # An @ behind the host is the end of a password that held a / or a #.
    _require(parts.scheme in schemes and parts.port != 0 and "@" not in parts.path + parts.fragment)
    _require(parts.hostname and re.fullmatch(r"[\w.:-]+", parts.hostname) and parts.hostname.encode("idna"))
    return parts


def origin(name: str) -> str:
    """As a browser would send it, or empty."""
    if not (value := text(name)):
        return ""
    wanted = "Erwartet wird eine Adresse mit http:// oder https:// und ohne Pfad, etwa https://noiseapp.example.org."
    with _expecting(name, wanted):
        parts = _split(value, "http", "https")
        _require(not (parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc))
        usual_port = ":443" if parts.scheme == "https" else ":80"
        return f"{parts.scheme}://{parts.netloc.lower().removesuffix(usual_port).encode('idna').decode()}"


def web_address(name: str) -> str:
    if value := text(name):
        with _expecting(name, f"Erwartet wird eine Adresse wie https://karten.example.org/wms. {_ENCODE}"):
            _require(not _split(value, "http", "https").fragment and re.fullmatch(r"[!-~]+", value))
    return value


def database(name: str) -> dict[str, Any]:
    """An entry of DATABASES, or empty."""
    if not (value := text(name)):
        return {}
    with _expecting(name, f"Erwartet wird postgres://benutzer:passwort@rechner/datenbank. {_ENCODE}"):
        config: dict[str, Any] = environ.Env.db_url_config(value)
        engine, options = config["ENGINE"].removeprefix("django.db.backends."), config.get("OPTIONS", {})
        if engine == "sqlite3":
            _require(config["NAME"] != ":memory:")
        else:
            from psycopg import ProgrammingError, conninfo

            _require(engine == "postgresql" and (config["NAME"] or "service" in options))
            _require("@" not in config["NAME"] and len(config["NAME"]) < 64)
            try:
                conninfo.make_conninfo(**{key: options[key] for key in options.keys() - _OPTIONS_OF_DJANGO})
            except ProgrammingError:
                raise WrongSetting(name, "PostgreSQL kennt eine der Optionen hinter dem ? nicht.") from None
        return config


def broker(name: str) -> str:
    if value := text(name):
        import kombu
        import redis

        with _expecting(name, f"Erwartet wird redis://rechner:6379/0. {_ENCODE}"):
            if not value.startswith("redis+socket:///"):
                _require(re.fullmatch(r"/?\d*", _split(value, "redis", "rediss").path))
                # Neither connects yet, but each refuses options that it does not know.
                redis.ConnectionPool.from_url(value).make_connection()
            kombu.Connection(value)
    return value


def mail_server(name: str) -> dict[str, Any]:
    """Django's EMAIL_ settings."""
    value = text(name, "dummymail://")
    with _expecting(name, f"Erwartet wird smtp+tls://benutzer:passwort@rechner:587. {_ENCODE}"):
        config: dict[str, Any] = environ.Env.email_url_config(value)
        if ".smtp." in config["EMAIL_BACKEND"]:
            _split(value, *environ.Env.EMAIL_SCHEMES)
            _require(not (config.get("EMAIL_USE_TLS") and config.get("EMAIL_USE_SSL")))
        _require(config["EMAIL_FILE_PATH"] or ".filebased." not in config["EMAIL_BACKEND"])
        return config
