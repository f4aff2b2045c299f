"""Whether two spellings name one turbine type: "ENERCON E-82 E2/2300 kW" is the "E-82 E2"."""

import re
from functools import lru_cache
from typing import NamedTuple

from calc.project import TurbineType

_MAKERS = (
    "enercon|vestas|nordex(?: acciona)?|siemens(?: gamesa)?|gamesa|sgre|senvion|repower|general electric"
    "|ge(?: wind energy| wind| energy)?(?= )|vensys|eno(?: energy)?|fuhrländer|neg micon|an "
    "bonus|dewind|tacke"
)
_SAME_MAKER = {"general": "ge", "sgre": "siemens", "gamesa": "siemens", "repower": "senvion"}
# windPRO adds the rotor, a mark and the heights; lists add the hub's.
_BESIDE_THE_TYPE = re.compile(
    r"( \d{2,3}\.\d)? ![o-]!.*|\(?\b(nh|hub|nabenhöhe)\b.*|\b\d+(\.\d+)? ?m (nh|nabe).*"
)
_POWER = re.compile(r"(?<![\d.])(\d\.\d{3}|\d{3,5}) ?kw\b|(?<![\d.])(\d{1,2}(?:\.\d{1,2})?) ?mw\b")
_BARE_POWER = re.compile(r"(?<![a-z\d.])(?:(\d{3,5})|(\d{1,2}\.\d{1,2}))(?![\d.])")
_MODEL = re.compile(r"(?<![a-z])([a-z]{1,3})[ -]?(\d{2,3})(?![\d.])")
_SAME_POWER = 0.02


class _Spelling(NamedTuple):
    maker: str | None
    words: frozenset[str]
    """The model, such as "e82", and its variants, such as "e2"."""
    powers: frozenset[float]
    """In kW."""


@lru_cache(maxsize=4096)
def _spelling(text: str) -> _Spelling:
    text = _BESIDE_THE_TYPE.sub("", text.casefold().replace(",", ".").replace("–", "-").replace("_", " "))
    maker = re.search(rf"\b({_MAKERS})\b", text)
    name = maker[1].split()[0] if maker else None
    text = re.sub(rf"\b({_MAKERS})\b", " ", text)
    powers = {float(kw.replace(".", "")) if kw else 1000 * float(mw) for kw, mw in _POWER.findall(text)}
    text = _POWER.sub(" ", text)
    model = _MODEL.search(text)
    if model:
        text = f"{text[: model.start()]} {text[model.end() :]}"
        powers |= {float(kw) if kw else 1000 * float(mw) for kw, mw in _BARE_POWER.findall(text)}
        text = _BARE_POWER.sub(" ", text)
    words = {*re.findall(r"[^\W\d]+ ?\d*|[\d.]*\d|\+", text), *(["".join(model.groups())] if model else [])}
    return _Spelling(
        name and _SAME_MAKER.get(name, name),
        frozenset(word.replace(" ", "") for word in words),
        frozenset(powers),
    )


def is_same_type(written: str, turbine_type: TurbineType) -> bool:
    """Model and variant must be equal, and neither maker nor power may differ: a V150-5.6 is no V150-4.2."""
    maker = turbine_type.manufacturer or ""
    own = _spelling(re.sub(re.escape(maker), f"{maker} ", written, flags=re.IGNORECASE) if maker else written)
    names = [name for name in (turbine_type.id, turbine_type.name) if name]
    known = [_spelling(text) for name in names for text in (name, f"{maker} {name}")]
    makers = {each.maker for each in known} - {None}
    return (
        bool(own.words)
        and any(own.words == each.words for each in known)
        and (own.maker is None or own.maker in makers or not (makers or maker))
        and all(has_power(turbine_type, power) for power in own.powers)
    )


def has_power(turbine_type: TurbineType, kilowatts: float) -> bool:
    """True also where the type does not say."""
    named = (power for name in (turbine_type.id, turbine_type.name or "") for power in _spelling(name).powers)
    powers = {*named, *filter(None, [turbine_type.rated_power])}
    return not powers or any(abs(power - kilowatts) <= _SAME_POWER * power for power in powers)
