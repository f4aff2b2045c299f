"""A report entered by hand: as rows in a fixed order, or as its tables are printed."""

from contextlib import suppress

from calc.basics.errors import InputError, Problem
from calc.project import FORMAT_NAME, FORMAT_VERSION
from noiseapp.fileio.printout import Reading, read_printout
from noiseapp.reviews.forms import ManualForm

_FIELDS = {
    "modes": "Schallleistungspegel",
    "turbines": "Windenergieanlagen",
    "receivers": "Immissionsorte",
    "levels": "Beurteilungspegel",
}


def enter(form: ManualForm) -> tuple[Reading, list[str]]:
    """The draft's content, and what was typed."""
    data = form.cleaned_data
    if data["tables"]:
        reading = _as_printed(form, data["tables"], "tables")
        return reading, form.apply(reading.document)
    document = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "name": data["name"], "crs": data["crs"]}
    document |= {"settings": {"turbine_method": data["method"]}, "review": {}}
    try:
        return Reading(document, {}, []), form.apply(document)
    except InputError:
        # The four fields take printed tables too, if these make a whole project.
        text = "\n".join(
            f"Tabelle {n}: {_FIELDS[key]}\n{data[key]}" for n, key in enumerate(filter(data.get, _FIELDS), 1)
        )
        with suppress(InputError):
            reading = _as_printed(form, text, None)
            if reading.document.get("turbines") and reading.document.get("claims"):
                return reading, []
        raise


def _as_printed(form: ManualForm, text: str, field: str | None) -> Reading:
    data = form.cleaned_data
    method = {"interim": "Interimsverfahren", "alternative": "Alternatives Verfahren"}.get(data["method"], "")
    try:
        reading = read_printout(
            f"{text}\nGerechnet wird mit der Norm und nach diesem Verfahren: {method}".encode()
        )
    except InputError as error:
        raise InputError(Problem(str(error).replace("Die Datei", "Der Text"), field=field)) from None
    document = reading.document
    document["name"] = data["name"]
    document["settings"]["turbine_method"] = data["method"]
    # The figures show their kind of system, but not their UTM zone.
    if document["crs"] is None or document["crs"][:8] == data["crs"][:8] == "EPSG:258":
        document["crs"] = data["crs"]
    return reading
