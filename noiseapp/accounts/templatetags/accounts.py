from typing import Any
from uuid import UUID

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from noiseapp.accounts.access import memberships_of, organisations_of
from noiseapp.accounts.models import Membership, Role, User

register = template.Library()


@register.simple_tag(takes_context=True)
def memberships(context: template.Context) -> list[Membership]:
    return memberships_of(context["request"])


@register.simple_tag
def ways_to_sign_in() -> dict[str, Any]:
    """`provider` is the name of the single sign-on, or empty."""
    return {"password": settings.PASSWORD_LOGIN, "provider": settings.OIDC_ISSUER and settings.OIDC_NAME}


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, *arguments: object) -> str:
    current = (
        mark_safe(' aria-current="page"') if context["request"].resolver_match.view_name == route else ""
    )
    return format_html('<a href="{}"{}>{}</a>', reverse(route, args=arguments), current, label)


@register.filter
def administers(user: User, organisation_id: UUID) -> bool:
    return organisations_of(user, Role.ADMIN).filter(pk=organisation_id).exists()
