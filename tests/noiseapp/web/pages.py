"""Reading a response as a user sees it."""

from lxml import html


def text_of(response):
    return " ".join(" ".join(html.fromstring(response.content).find(".//main").itertext()).split())


def form_values(response, having="shown"):
    """What a browser sends for the first form with a field of that name."""
    form = next(form for form in html.fromstring(response.content).forms if having in form.fields)
    values = {name: value or "" for name, value in form.fields.items() if name != "csrfmiddlewaretoken"}
    return {name: value.removeprefix("\n").replace("\n", "\r\n") for name, value in values.items()}


def table_rows(response, label):
    """The cells of the table in the region of that name, by each row's first word."""
    rows = html.fromstring(response.content).xpath("//*[@aria-label=$label]//tbody/tr", label=label)
    cells = [[" ".join(cell.text_content().split()) for cell in row] for row in rows]
    return {row[0].split()[0]: row[1:] for row in cells}
