"""What the author adds to the Gutachten. None of it changes a level."""

import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from calc.project.base import NO_ANSWERS, OMITTED, FileName, Identifier, Model, Name, Sha256, Text

MAX_ADDRESS_LINES = 10
MAX_ADDRESS_LENGTH = 600


def _fits_the_title_page(text: str) -> str:
    if len(text) > MAX_ADDRESS_LENGTH or len(text.strip().splitlines()) > MAX_ADDRESS_LINES:
        raise ValueError(f"darf höchstens {MAX_ADDRESS_LINES} Zeilen und {MAX_ADDRESS_LENGTH} Zeichen haben")
    return text


Address = Annotated[Text, AfterValidator(_fits_the_title_page)]


class ReportFields(Model):
    title: Name | None = OMITTED
    """By default "Schallimmissionsprognose"."""
    site: Name | None = OMITTED
    """The site in words, such as municipality and district."""
    number: Name | None = OMITTED
    date: datetime.date | None = OMITTED
    """By default the day on which the report is written or issued."""
    office: Address | None = OMITTED
    """Name and address, on several lines."""
    client: Address | None = OMITTED
    """Name and address, on several lines."""
    author: Name | None = OMITTED
    checker: Name | None = OMITTED
    procedure: Name | None = OMITTED
    """The permit procedure that the report is for."""
    site_visit: datetime.date | None = OMITTED
    """The day of the site visit. Without it, the report mentions none."""
    texts: dict[Identifier, Text] = Field(default_factory=dict, max_length=100)
    """The author's text by text block."""
    answers: dict[Name, Text] = NO_ANSWERS
    """The author's reasons, by the key of the reservation that each answers."""


class Attachment(Model):
    id: Identifier
    kind: Literal["logo", "photo", "data_sheet"]
    file: FileName
    """A file beside the project file."""
    sha256: Sha256 | None = OMITTED
    caption: Name | None = OMITTED
    receiver: Identifier | None = OMITTED
    """The receiver that a photo shows."""
