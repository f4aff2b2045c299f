from django.test import Client

from tests.support import PASSWORD

ACCOUNT = {"name": "Bearbeitung", "password": PASSWORD, "repeated": PASSWORD}


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client
