"""Emission data with the uploaded data sheets, and the photos of the receivers."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from calc.basics.german import number
from calc.emission.turbines import measurement_statistics
from calc.project import Attachment
from reports.attachments import load_attachment
from reports.columns import MODE_COLUMNS, decimals_for, level_column, term_column
from reports.document import Block, Cell, Column, Enclosure, Heading, Photo, Picture, Table
from reports.gutachten.case import Case
from reports.gutachten.wording import id_and_name
from reports.text import one_line, shortened, symbols

_SPEEDS_ACROSS = 14


def emission_data(case: Case) -> Iterator[Block]:
    filled = False
    if measured := [used for used in case.modes() if used.mode.measurements]:
        filled = True
        yield Heading("Statistik der Vermessungen", 2)
        rows: list[list[Cell]] = []
        for used in measured:
            found = measurement_statistics(used.mode.measurements, used.mode.sigma_r)
            levels = "; ".join(map(number, used.mode.measurements))
            rows.append(
                [
                    *used.names,
                    levels,
                    found.count,
                    found.mean,
                    used.mode.sigma_r,
                    found.sigma_p,
                    found.sigma_emission,
                ]
            )
        columns = [
            *MODE_COLUMNS,
            Column("Messwerte", "dB(A)"),
            Column("n", decimals=0),
            level_column("Mittel"),
        ]
        columns += [term_column(title, decimals=2) for title in ("σ_R", "σ_P", "σ_WEA")]
        note = symbols(
            "Energetisches Mittel nach IEC TS 61400-14. σ_P ist ab drei Messungen deren "
            "Standardabweichung, sonst 1,2 dB. σ_WEA = √((1 + n) / n · (σ_R² + σ_P²))."
        )
        yield Table(columns, rows, note=note)
    if by_wind := [used for used in case.modes() if used.mode.lwa_by_hub_wind]:
        filled = True
        yield Heading("Schallleistung nach Windgeschwindigkeit", 2)
        for used in by_wind:
            for first in range(0, len(used.mode.lwa_by_hub_wind), _SPEEDS_ACROSS):
                speeds, powers = zip(*used.mode.lwa_by_hub_wind[first : first + _SPEEDS_ACROSS], strict=True)
                columns = [Column(number(speed, decimals_for(speeds, 1)), decimals=1) for speed in speeds]
                row = [symbols("L_WA in dB(A)"), *powers]
                yield Table(
                    [Column("Wind an der Nabe in m/s"), *columns], [row], title=used.label, dense=True
                )
    for attachment in _of_kind(case, "data_sheet"):
        title, content = _title(attachment), load_attachment(attachment, case.base_dir)
        yield Heading(shortened(title, 80), 2, new_page=filled)
        if isinstance(content, Picture):
            named = one_line(attachment.caption or "ohne Titel")
            yield Photo(content, whole_page=True, alternative_text=f"Wiedergabe eines Datenblatts: {named}")
        else:
            yield Enclosure(content.content, content.pages, title)
        filled = True


def photos(case: Case) -> Iterator[Block]:
    receivers = {receiver.id: receiver for receiver in case.project.receivers}
    order = {receiver_id: index for index, receiver_id in enumerate(receivers)}
    for attachment in sorted(
        _of_kind(case, "photo"), key=lambda photo: order.get(photo.receiver or "", len(order))
    ):
        receiver = receivers.get(attachment.receiver or "")
        parts = [
            f"Immissionsort {id_and_name(receiver)}" if receiver else "",
            one_line(attachment.caption or ""),
        ]
        picture = load_attachment(attachment, case.base_dir)
        if isinstance(picture, Picture):
            caption = ": ".join(filter(None, parts))
            spoken = caption or "Foto der Fotodokumentation, ohne Beschreibung"
            yield Photo(picture, caption or _title(attachment), alternative_text=spoken)


def _of_kind(case: Case, kind: str) -> list[Attachment]:
    return [attachment for attachment in case.project.attachments if attachment.kind == kind]


def _title(attachment: Attachment) -> str:
    return one_line(attachment.caption or "") or PurePosixPath(attachment.file).name
