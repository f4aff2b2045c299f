"""Finding projects, and the figures that a list shows of each."""

from django.db.models import F, Func, IntegerField, OuterRef, Prefetch, QuerySet, Subquery

from noiseapp.projects import models


def search(projects: QuerySet[models.Project], text: str) -> QuerySet[models.Project]:
    """Those whose name holds every word of `text`."""
    for word in text.replace("\0", " ").casefold()[:300].split()[:10]:
        projects = projects.filter(search_name__contains=word)
    return projects


def family_of(project: models.Project) -> QuerySet[models.Project]:
    """The project's original and that original's variants, the project among them."""
    original = project.variant_of_id or project.pk
    alive = models.Project.objects.filter(organisation=project.organisation_id, deleted_at=None)
    return (alive.filter(pk=original) | alive.filter(variant_of=original)).order_by("created_at")


def with_figures(projects: QuerySet[models.Project]) -> QuerySet[models.Project]:
    """With what `projects/table.html` shows. `last_results` holds the newest finished calculation, if any."""
    # Through the relation, as the calculations app builds on this one.
    done = models.Project.calculations.field.model._default_manager.exclude(verdict="")
    last = Prefetch("calculations", done.defer("snapshot", "summary")[:1], to_attr="last_results")
    return (
        projects.select_related("updated_by")
        .prefetch_related(last)
        .annotate(
            turbine_count=_count(models.Turbine),
            source_count=_count(models.Source),
            receiver_count=_count(models.Receiver),
        )
    )


def _count(table: type[models.ProjectEntry]) -> Subquery:
    rows = table._default_manager.filter(project=OuterRef("pk"))
    return Subquery(rows.values(count=Func(F("pk"), function="COUNT")), output_field=IntegerField())
