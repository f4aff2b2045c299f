from django import template

from noiseapp.accounts.access import memberships_of
from noiseapp.accounts.models import Membership

register = template.Library()


@register.simple_tag(takes_context=True)
def memberships(context: template.Context) -> list[Membership]:
    return memberships_of(context["request"])
