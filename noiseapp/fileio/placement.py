"""Which system a file's coordinates are in, and the same places in the system that is wanted."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError
from calc.basics.levels import Array
from calc.geometry.crs import GERMANY, fits, likely_systems, looks_like_degrees, projected_crs
from calc.geometry.transform import WGS84, system, system_name, transform_points, utm_for
from noiseapp.fileio.reading import Options, Reading

UTM = {32: "EPSG:25832", 33: "EPSG:25833"}
_WITH_ZONE = {"EPSG:4647": UTM[32], "EPSG:5650": UTM[33]}
_DHDN = {2: 31466, 3: 31467, 4: 31468, 5: 31469}
_OTHER_DATUMS = {
    r"42 ?[/(_]? ?83|\bS ?42\b|krassows|pulkovo": {3: 2397, 4: 2398, 5: 2399},
    r"\bRD ?[/_]?83": {4: 3398, 5: 3399},
    r"\bPD ?[/_]?83": {3: 3396, 4: 3397},
}
_GAUSS_KRUEGER = r"gau(ß|ss)|(?<![a-z])GK(?![a-z])|DHDN|bessel"
_HEIGHT_SYSTEMS = {"5783", "5784", "7837"}
_SAME_SITE = 100_000.0


def named_system(text: str) -> str | None:
    """The one system that a heading, title or attribute names."""
    numbers = set(re.findall(r"(?:EPSG\W{0,3}|^(?=\d+$))(\d{4,5})\b", text, re.I)) - _HEIGHT_SYSTEMS
    codes = {f"EPSG:{number}" for number in numbers}
    pattern = r"(?:UTM|zone|ETRS\W?(?:19)?89)[\W_]{0,3}(?:zone|z)?[\W_]{0,3}N?(3[23])(?!\d)|^(3[23]) ?[NUT]?$"
    zones = {int(zone) for found in re.findall(pattern, text, re.I) for zone in found if zone}
    base = 23000 if re.search("ED ?50", text, re.I) else 25800
    found = codes or {f"EPSG:{base + zone}" for zone in zones}
    return found.pop() if len(found) == 1 else None


def system_hints(texts: Iterable[str]) -> frozenset[str]:
    """What headings say about their system. Two that contradict each other have neither within the other."""
    text = " ".join(texts)
    families = {"UTM": "UTM|ETRS", "GK": _GAUSS_KRUEGER, "WGS": "WGS|geogr"}
    found = {name for name, pattern in families.items() if re.search(pattern, text, re.I)}
    code = named_system(text)
    return frozenset(found | ({code} if code else set()))


def lies_in_germany(x: float, y: float) -> bool:
    """Whether these could be German coordinates in any usual system, east first."""
    west, south, east, north = GERMANY
    if west <= x <= east and south <= y <= north:
        return True
    return 5.2e6 < y < 6.25e6 and (1e5 < x < 1e6 or 2.4e6 < x < 5.52e6 or 32.1e6 < x < 34e6)


def place(
    shapes: Sequence[Array], hints: Sequence[str], declared: str | None, options: Options, reading: Reading
) -> list[Array]:
    """Each shape (n, 2) in the wanted system. `hints` is what the file says in words about each one's."""
    stated = options.source_crs or declared
    in_degrees = system(stated).is_geographic if stated else any(map(_looks_like_degrees, shapes))
    if not shapes or options.local:
        if shapes and in_degrees and (stated or (len(shapes) > 1 and all(map(_looks_like_degrees, shapes)))):
            raise InputError(
                "Die Koordinaten sind in Grad angegeben, das Projekt hat aber kein Koordinatensystem. "
                "Bitte wählen Sie eines in den Einstellungen des Projekts."
            )
        reading.crs = options.crs
        return list(shapes)
    anchors = np.array([shape[0] for shape in shapes])
    telling = anchors if in_degrees else anchors[anchors.max(axis=1) > 180]
    as_given, swapped = (sum(lies_in_germany(*p) for p in xy.tolist()) for xy in (telling, telling[:, ::-1]))
    if swapped > as_given and (stated is None or _is_german(stated)):
        shapes, anchors = [shape[:, ::-1] for shape in shapes], anchors[:, ::-1]
        # In degrees, the latitude usually comes first.
        if not in_degrees:
            reading.note("Die erste Koordinate ist der Nordwert, die zweite der Ostwert. Sie sind getauscht.")

    german = 2 * max(as_given, swapped) > len(shapes)
    found = [
        _source(x, y, hint, stated, german, options, reading)
        for (x, y), hint in zip(anchors.tolist(), hints, strict=True)
    ]
    unnamed = np.array([code is None for code, _ in found])
    default = _unnamed_system(anchors[unnamed], found, options, reading) if unnamed.any() else None
    sources = [code or default for code, _ in found]
    shapes = [
        (shape - (prefix, 0)).round(6) if prefix else shape
        for shape, (_, prefix) in zip(shapes, found, strict=True)
    ]
    reading.crs = target = options.crs or _own_target(sources, shapes)
    return _convert(shapes, sources, target, reading)


def _looks_like_degrees(shape: Array) -> bool:
    """Local metres can fall into the same range, but are round, or span more than any building could."""
    return looks_like_degrees(*shape[0]) and bool(
        (shape[0] % 0.5).any() and np.ptp(shape, axis=0).max() < 0.1
    )


def _is_german(code: str) -> bool:
    return system(code).is_geographic or bool(re.search("UTM|Gauss", system(code).name, re.I))


def _source(
    x: float, y: float, hint: str, stated: str | None, german: bool, options: Options, reading: Reading
) -> tuple[str | None, float]:
    """A point's system, if the file or the numbers tell it, and the zone in front of its easting."""
    named = stated or named_system(hint)
    named = _WITH_ZONE.get(named or "", named)
    if not (german and lies_in_germany(x, y)):
        in_degrees = re.search("WGS|grad", hint, re.I) and abs(x) <= 180 and abs(y) <= 90
        return named or (WGS84 if in_degrees else None), 0
    if x < 180:
        return (stated or WGS84), 0
    zone = int(x // 1e6)
    if zone in UTM:
        if named and not _is_utm(named, zone) and (stated or _is_utm(named, 65 - zone)):
            raise InputError(
                f"Vor dem Ostwert {x:.0f} steht die Zone {zone}; angegeben ist aber {system_name(named)}."
            )
        reading.note(f"Die Zonenkennzahl {zone} vor dem Ostwert steht für UTM-Zone {zone}.")
        return (named if named and _is_utm(named, zone) else UTM[zone]), zone * 1e6
    in_zone_33 = _is_utm(named or options.crs, 33) or x < 3.27e6
    if (
        3.24e6 < x < 3.49e6
        and 5.68e6 < y < 5.95e6
        and in_zone_33
        and not re.search(_GAUSS_KRUEGER, hint, re.I)
    ):
        reading.note("Die 3 vor dem Ostwert steht, wie früher in Brandenburg, für UTM-Zone 33.")
        return UTM[33], 3e6
    if stated or (named and system(named).is_projected and not (zone and _is_utm(named))):
        return named, 0
    if zone in _DHDN:
        return _gauss_krueger(zone, hint, options, reading), 0
    return None, 0


def _is_utm(code: str | None, zone: int | None = None) -> bool:
    found = code and system(_WITH_ZONE.get(code, code)).utm_zone
    return bool(found) and zone in (None, int(str(found)[:-1]))


def _gauss_krueger(zone: int, hint: str, options: Options, reading: Reading) -> str:
    for pattern, codes in _OTHER_DATUMS.items():
        if zone in codes and re.search(pattern, hint, re.I):
            return f"EPSG:{codes[zone]}"
    for codes in _OTHER_DATUMS.values():
        if options.crs in [f"EPSG:{code}" for code in codes.values()] and zone in codes:
            return f"EPSG:{codes[zone]}"
    code = f"EPSG:{_DHDN[zone]}"
    if code != options.crs:
        reading.note(f"Die Koordinaten wurden an ihren Werten als {system_name(code)} erkannt.")
        if zone >= 4 and not re.search("DHDN|bessel", hint, re.I):
            reading.doubt(
                "Listen aus den östlichen Ländern stehen oft in 42/83, rund 600 m daneben (--from-crs)."
            )
    return code


def _unnamed_system(
    xy: Array, found: list[tuple[str | None, float]], options: Options, reading: Reading
) -> str | None:
    """The system of coordinates that say nothing about it: UTM of either zone, or the wanted one."""
    middle = xy[np.argsort(xy[:, 0])[len(xy) // 2]]
    zones = likely_systems(*middle) if lies_in_germany(*middle) else []
    of_other_rows = {code for code, prefix in found if prefix}
    if len(of_other_rows) == 1:
        return of_other_rows.pop()
    if options.crs is None:
        if len(zones) != 1:
            reading.note("Die Datei nennt kein Koordinatensystem; die Koordinaten bleiben, wie sie sind.")
        return zones[0] if len(zones) == 1 else None
    target = options.crs
    suits_target = bool(fits(target, middle[None])[0])
    if options.near and zones:
        site = np.median(np.array(options.near), axis=0)
        distances = {
            code: np.hypot(*(transform_points([middle], code, target).xy[0] - site))
            for code in (target, *zones)
        }
        if distances[nearest := min(distances, key=distances.__getitem__)] < _SAME_SITE:
            if nearest != target:
                reading.note(f"Die Koordinaten passen in {system_name(nearest)} zur Lage des Projekts.")
            return nearest
    if zones and not suits_target:
        meridian = projected_crs(target).to_cf().get("longitude_of_central_meridian", 10.5)
        code = min(zones, key=lambda zone: abs(transform_points([middle], zone, WGS84).xy[0, 0] - meridian))
        reading.doubt(f"Die Datei nennt kein Koordinatensystem. Angenommen wurde {system_name(code)}.")
        return code
    if zones and target not in zones and _is_utm(target):
        reading.doubt(
            f"In {system_name(target)} liegen die Koordinaten außerhalb Deutschlands. "
            f"Sie passen zu {system_name(zones[0])}."
        )
    elif len(zones) > 1:
        reading.note(f"Die Datei nennt keine UTM-Zone. Es gilt {system_name(target)}.")
    return target


def _own_target(sources: list[str | None], shapes: Sequence[Array]) -> str | None:
    commonest = Counter(sources).most_common(1)[0][0]
    if commonest is None:
        return None
    try:
        projected_crs(commonest)
    except InputError:
        anchors = [shape[0] for shape, code in zip(shapes, sources, strict=True) if code == commonest]
        return utm_for(float(np.median(transform_points(anchors, commonest, WGS84).xy[:, 0])))
    return commonest


def _convert(
    shapes: Sequence[Array], sources: list[str | None], target: str | None, reading: Reading
) -> list[Array]:
    placed = list(shapes)
    for source in dict.fromkeys(sources):
        if source is None or target is None:
            continue
        if source not in reading.source_systems:
            reading.source_systems.append(source)
        if source == target:
            continue
        members = [index for index, code in enumerate(sources) if code == source]
        moved = transform_points(np.concatenate([shapes[index] for index in members]), source, target)
        reading.note(moved.statement)
        ends = np.cumsum([len(shapes[index]) for index in members])[:-1]
        for index, shape in zip(members, np.split(moved.xy.round(3), ends), strict=True):
            placed[index] = shape
    return placed


def within_radius(xy: Array, options: Options, reading: Reading) -> NDArray[np.bool_]:
    """Which points `xy` (n, 2) are wanted. The others are counted as skipped."""
    if options.radius is None or not options.near or not len(xy):
        return np.ones(len(xy), dtype=bool)
    from scipy.spatial import KDTree

    inside: NDArray[np.bool_] = KDTree(np.array(options.near)).query(xy)[0] <= options.radius
    if outside := int((~inside).sum()):
        reading.skip(f"{outside} außerhalb des Umkreises von {options.radius:.0f} m", "außerhalb", outside)
    return inside
