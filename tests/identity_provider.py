"""A real OpenID Connect provider on loopback."""

import os
from contextlib import contextmanager
from unittest.mock import patch

import requests
from django.test import override_settings
from oidc_provider_mock import run_server_in_thread


class Provider:
    def __init__(self, url):
        self.url = url

    def knows(self, subject, email, verified=True, **claims):
        claims |= {"email": email} | ({} if verified is None else {"email_verified": verified})
        requests.put(f"{self.url}/users/{subject}", json=claims, timeout=30).raise_for_status()

    def answer(self, leaving, subject, **fields):
        """Sign in where our page `leaving` leads. Returns the address that the provider sends back to."""
        url = leaving["Refresh"].partition("url=")[2]
        done = requests.post(url, data={"sub": subject, **fields}, allow_redirects=False, timeout=30)
        return done.headers["Location"]


@contextmanager
def identity_provider():
    # The provider itself refuses plain HTTP otherwise.
    environment = {"AUTHLIB_INSECURE_TRANSPORT": "1", "no_proxy": "localhost,127.0.0.1"}
    with patch.dict(os.environ, environment), run_server_in_thread(require_nonce=True) as server:
        url = f"http://localhost:{server.server_port}"
        client = {"OIDC_CLIENT_ID": "noiseapp", "OIDC_CLIENT_SECRET": "geheim", "OIDC_NAME": "Landeskonto"}
        with override_settings(OIDC_ISSUER=url, **client):
            yield Provider(url)
