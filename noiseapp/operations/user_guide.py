"""The German user guide, rendered from the Markdown files in docs/handbuch."""

import re
from dataclasses import dataclass
from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt

from reports.assets import USER_GUIDE_DIR

_CHAPTER_LINK = re.compile(r'href="\d+-([a-z-]+)\.md')


@dataclass(frozen=True)
class Chapter:
    title: str
    html: str


@cache
def chapters() -> dict[str, Chapter]:
    """By slug: the file's name without its number."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    found = {}
    for path in sorted(USER_GUIDE_DIR.glob("*.md")):
        text = path.read_text(encoding="utf-8")
        html = _CHAPTER_LINK.sub(
            lambda link: f'href="{reverse("operations:help-chapter", args=[link[1]])}', markdown.render(text)
        )
        # The Content-Security-Policy allows no style attribute.
        html = re.sub(r' style="text-align:\w+"', "", html).replace("<table>", '<table class="data">')
        found[path.stem.partition("-")[2]] = Chapter(text.partition("\n")[0].lstrip("# "), html)
    return found


@login_not_required
@require_safe
def user_guide(request: HttpRequest, slug: str | None = None) -> HttpResponse:
    slug = slug or next(iter(chapters()))
    if slug not in chapters():
        raise Http404
    context = {"chapters": chapters(), "slug": slug, "chapter": chapters()[slug]}
    return render(request, "operations/user_guide.html", context)
