"""How people sign in. Without any of these variables it is by password."""

from urllib.parse import urlsplit

from noiseapp import environment

OIDC_ISSUER = environment.web_address("NOISEAPP_OIDC_ISSUER").rstrip("/")
OIDC_CLIENT_ID = environment.text("NOISEAPP_OIDC_CLIENT_ID")
OIDC_CLIENT_SECRET = environment.verbatim("NOISEAPP_OIDC_CLIENT_SECRET")
OIDC_NAME = environment.text("NOISEAPP_OIDC_NAME", default="Single Sign-on")
PASSWORD_LOGIN = environment.flag("NOISEAPP_PASSWORD_LOGIN", default=True)
OTP_TOTP_ISSUER = "noiseapp"
# A code that is typed late must not shift the window of the next one.
OTP_TOTP_SYNC = False

if OIDC_ISSUER:
    _parts = urlsplit(OIDC_ISSUER)
    if _parts.scheme != "https" and _parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise environment.WrongSetting("NOISEAPP_OIDC_ISSUER", "Die Adresse muss mit https:// beginnen.")
    if _parts.query or "/.well-known/" in _parts.path or len(OIDC_ISSUER) > 255:
        raise environment.WrongSetting(
            "NOISEAPP_OIDC_ISSUER", "Erwartet wird der Issuer, also die Adresse vor /.well-known/."
        )
    for _name, _value in (("CLIENT_ID", OIDC_CLIENT_ID), ("CLIENT_SECRET", OIDC_CLIENT_SECRET)):
        if not _value:
            raise environment.WrongSetting(f"NOISEAPP_OIDC_{_name}", "NOISEAPP_OIDC_ISSUER braucht sie.")
elif OIDC_CLIENT_ID or OIDC_CLIENT_SECRET:
    raise environment.WrongSetting("NOISEAPP_OIDC_ISSUER", "Sie fehlt zu NOISEAPP_OIDC_CLIENT_ID.")
elif not PASSWORD_LOGIN:
    raise environment.WrongSetting(
        "NOISEAPP_PASSWORD_LOGIN", "Ohne NOISEAPP_OIDC_ISSUER könnte sich niemand mehr anmelden."
    )
