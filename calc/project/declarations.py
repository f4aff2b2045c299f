"""The German words of a setting and of an emission kind. Forms, editor, messages and reports read them."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from pydantic import BaseModel

from calc.basics.german import plain


@dataclass(frozen=True, eq=False)
class Setting:
    """It stands in the annotation of a field of `Settings`, beside the type and the default."""

    label: str
    _: KW_ONLY
    group: str
    """The heading under which the form shows it."""
    help: str
    unit: str = ""
    choices: Mapping[Any, str] = field(default_factory=dict)
    """The words for each value. A setting without them is a number."""
    report_label: str = ""
    """By default `label`. `C_0` has a subscript, and `{limit}` is the report's word for a limit."""
    report_text: str = "{value}"
    """`{value}` includes the unit, and `{limit}` is as in `report_label`."""
    report_choices: Mapping[Any, str] = field(default_factory=dict)
    """Where the report words a value differently from the form."""

    @property
    def label_with_unit(self) -> str:
        return f"{self.label} in {self.unit}" if self.unit else self.label

    def in_report(self, value: Any, limit: str) -> tuple[str, str]:
        """Its label and its value."""
        words = {**self.choices, **self.report_choices}
        shown = words[value] if words else f"{plain(value)} {self.unit}".rstrip()
        label = (self.report_label or self.label).format(limit=limit)
        return label, self.report_text.format(value=shown, limit=limit)


@dataclass(frozen=True)
class Input:
    """One key of an emission."""

    label: str
    unit: str = ""
    caption: str = ""
    """In the editor's narrow form, where `label` does not fit."""
    is_usage: bool = False
    """It says how much happens in a period, and not how loud that is. The periods do not share it."""


@dataclass(frozen=True)
class EmissionKind:
    name: str
    _: KW_ONLY
    start: Mapping[str, float]
    """The values with which the editor begins."""
    inputs: Mapping[str, Input]
    needs_line: bool = False
    counts_trips: bool = False
    """Its `events` are trips and must be given."""


def declared_settings(model: type[BaseModel]) -> dict[str, Setting]:
    """The one declaration in each field's annotation."""
    found = {}
    for key, info in model.model_fields.items():
        declarations = [entry for entry in info.metadata if isinstance(entry, Setting)]
        if len(declarations) != 1:
            raise TypeError(f"{model.__name__}.{key} needs one Setting in its annotation.")
        found[key] = declarations[0]
    return found
