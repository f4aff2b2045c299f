"""Filters and small parts of pages."""

from collections.abc import Mapping
from typing import Any, Protocol

from django import forms, template
from django.core.paginator import Page
from django.utils.html import format_html

from calc.assessment.grounds import Ruling
from calc.assessment.judgement import OUTCOME_NAMES, Judgement, Outcome
from calc.basics import german
from calc.basics.levels import round_half_up

register = template.Library()

_BADGES = {"good": "complies", "info": "irrelevant", "warn": "tolerated", "bad": "exceeds"}
_OUTCOME_TONES = {
    "objection": ("bad", "error"),
    "reserved": ("warn", "warning"),
    "no_objection": ("good", "success"),
}
_NAMES = {
    "period": german.PERIOD_NAMES,
    "load": german.LOAD_NAMES,
    "role": german.ROLE_NAMES,
    "verdict": german.VERDICT_NAMES,
    "method": german.METHOD_NAMES,
    "area": german.AREA_NAMES,
}


@register.filter
def number(value: float | str | None, decimals: int = 1) -> str:
    """A template turns what is missing into an empty string; that is a dash too."""
    return german.number(None if isinstance(value, str) else value, decimals)


@register.filter
def grouped(value: float | str | None, decimals: int = 0) -> str:
    return german.number(None if isinstance(value, str) else value, decimals, grouped=True)


@register.filter
def signed(value: float | None, decimals: int = 1) -> str:
    is_positive = value is not None and round_half_up(value, decimals) > 0
    text = german.number(value, decimals)
    return f"+{text}" if is_positive else text


@register.filter
def plain(value: float | str | None) -> str:
    return "–" if value is None or isinstance(value, str) else german.plain(value)


@register.filter
def named(value: str, kind: str) -> str:
    return _NAMES[kind].get(value, value)


@register.filter
def get(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key)


@register.simple_tag
def ruling(value: Ruling) -> str:
    return format_html(
        '<span class="badge verdict-{}" title="{}">{}</span>', _BADGES[value.tone], value.clause, value.label
    )


@register.simple_tag
def outcome(value: Outcome) -> str:
    badge = _BADGES[_OUTCOME_TONES[value][0]]
    return format_html(
        '<span class="badge verdict-{}" data-outcome="{}">{}</span>', badge, value, OUTCOME_NAMES[value]
    )


@register.inclusion_tag("web/outcome_notice.html")
def outcome_notice(judgement: Judgement, project: object = None) -> dict[str, Any]:
    """With a `project`, it links to that project's open points."""
    return {"judgement": judgement, "project": project, "kind": _OUTCOME_TONES[judgement.outcome][1]}


@register.simple_tag
def verdict(value: str) -> str:
    return format_html('<span class="badge verdict-{}">{}</span>', value, named(value, "verdict"))


@register.inclusion_tag("web/field.html")
def field(bound: forms.BoundField) -> dict[str, Any]:
    return {"field": bound}


@register.inclusion_tag("web/form_fields.html")
def form_fields(form: forms.BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(context: template.Context, page: "Page[Any]") -> dict[str, Any]:
    return {"page": page, "query": context["request"].GET}


class _Job(Protocol):
    @property
    def share_done(self) -> float: ...


@register.inclusion_tag("web/job_progress.html")
def job_progress(job: _Job, can_cancel: bool = True) -> dict[str, Any]:
    return {"job": job, "percent": round(100 * job.share_done), "can_cancel": can_cancel}
