"""Whether the server may fetch base maps, which tells their services where a project lies."""

from urllib.parse import urlsplit

from django.conf import settings

from noiseapp.accounts.models import BaseMapConsent, User


def hosts_needing_consent() -> list[str]:
    """None where the operator has chosen the services in the environment."""
    services = settings.BASE_MAPS.values() if settings.BASE_MAPS_NEED_CONSENT else ()
    return list(dict.fromkeys(urlsplit(service["url"]).hostname for service in services))


def may_fetch_base_maps() -> bool:
    return not settings.BASE_MAPS_NEED_CONSENT or BaseMapConsent.objects.filter(given=True).exists()


def decide_on_base_maps(*, given: bool, user: User) -> None:
    BaseMapConsent.objects.update_or_create(pk=1, defaults={"given": given, "decided_by": user})
