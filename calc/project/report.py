"""What the author adds to the Gutachten. None of it changes a result."""

import datetime
from typing import Literal

from pydantic import Field

from calc.project.base import OMITTED, FileName, Identifier, Model, Name, Sha256, Text


class ReportFields(Model):
    title: Name | None = OMITTED
    site: Name | None = OMITTED
    """The site in words, such as municipality and district."""
    number: Name | None = OMITTED
    date: datetime.date | None = OMITTED
    office: Text | None = OMITTED
    client: Text | None = OMITTED
    author: Name | None = OMITTED
    checker: Name | None = OMITTED
    texts: dict[Identifier, Text] = Field(default_factory=dict, max_length=100)
    """The author's text by text block."""


class Attachment(Model):
    id: Identifier
    kind: Literal["logo", "photo", "data_sheet"]
    file: FileName
    """A file beside the project file."""
    sha256: Sha256 | None = OMITTED
    caption: Name | None = OMITTED
    receiver: Identifier | None = OMITTED
    """The receiver that a photo shows."""
