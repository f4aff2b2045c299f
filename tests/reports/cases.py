"""Projects and files for the report's tests."""

import io

import matplotlib.figure
import pytest
from PIL import Image
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject

from calc.engine import calculate
from reports.document import texts_of
from reports.figures import noise_maps
from reports.figures.plans import Plan
from reports.gutachten import write_report
from reports.gutachten.assembly import assemble
from reports.gutachten.case import Case
from reports.numbering import Numbering
from reports.pdf.overlay import pdf_dictionary
from reports.text import unmarked
from tests.support import point_source, project, project_data, receiver, turbine

AUTHOR = {
    "number": "SIP-26-041",
    "date": "2026-03-02",
    "office": "Ingenieurbüro Schall\nbuero@example.org",
    "client": "Bürgerwind eG\nwind@example.org",
    "author": "Sachgebiet Akustik",
    "checker": "Qualitätssicherung",
    "texts": {
        "zoning": "Die Einstufung folgt dem Bebauungsplan Nr. 7.",
        "existing": "Der Landkreis hat die vorhandenen Anlagen benannt.",
        "sound_data": "Die Schalldaten stammen aus den Datenblättern.",
        "operation": "Der Betrieb läuft in drei Schichten.",
    },
}


def farm(*turbines, receivers=None, **content):
    """By default with one receiver at the origin, whose limit is 40 dB(A) at night."""
    receivers = receivers or [receiver(x=0, area="WA")]
    return project(turbines=turbines, receivers=receivers, **{"report": AUTHOR, **content})


CONCLUSIONS = {
    "complies": farm(turbine(x=1500), turbine("V1", x=-1500, role="existing")),
    "no existing load": farm(turbine(x=1200)),
    "irrelevant": farm(turbine(x=1500), turbine("V1", x=-550, role="existing")),
    "tolerated": farm(turbine(x=950), turbine("V1", x=-950, role="existing")),
    "exceeds": farm(turbine(x=550)),
    "repowering": farm(turbine(x=550), turbine("A1", x=-450, role="dismantled")),
}


def document_of(case_project, base_dir=None, part="all", revisions=()):
    """Without noise maps, which the wording does not depend on."""
    result = calculate(case_project, base_dir)
    case = Case(case_project, result, base_dir, Plan(case_project, result), None)
    return assemble(case, part, revisions, draft=False, calculated_at=None)


def wording(case_project, **options):
    document = document_of(case_project, **options)
    resolve = Numbering(document).resolve
    return " ".join(" ".join(unmarked(resolve(text)).split()) for text in texts_of(document.blocks))


def write_every_format(case_project, result, folder, progress=None):
    """As report.pdf, .docx and .xlsx, with `progress` for the first. They share their coarse noise maps."""
    maps, make = [], noise_maps.NoiseMaps

    def shared(*arguments):
        maps[:] = maps or [make(*arguments)]
        return maps[0]

    files = {suffix: folder / f"report.{suffix}" for suffix in ("pdf", "docx", "xlsx")}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(noise_maps, "_TRACED_PAIRS", 1)  # No test reads a figure from these maps.
        patch.setattr(noise_maps, "NoiseMaps", shared)
        for suffix, file in files.items():
            write_report(
                case_project, result, file, base_dir=folder, progress=progress if suffix == "pdf" else None
            )
    return files


def picture(size=(400, 300), file_format="JPEG", colour="steelblue", mode="RGB", **options):
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, file_format, **options)
    return file.getvalue()


def vector_pdf(text, size=(8.3, 11.7)):
    """With its font embedded."""
    file = io.BytesIO()
    figure = matplotlib.figure.Figure(figsize=size)
    figure.text(0.1, 0.9, text, size=20)
    figure.savefig(file, format="pdf")
    return file.getvalue()


def plain_pdf(pages=1, password=None):
    """With a font that is only named, and a link."""
    writer = PdfWriter()
    for index in range(pages):
        page = writer.add_blank_page(595, 842)
        content = DecodedStreamObject()
        content.set_data(b"BT /F1 60 Tf 60 700 Td (Messbericht) Tj ET")
        page.replace_contents(content)
        font = pdf_dictionary(Type="/Font", Subtype="/Type1", BaseFont="/Helvetica")
        page.update(pdf_dictionary(Resources=pdf_dictionary(Font=pdf_dictionary(F1=font))))
        writer.add_uri(index, "https://example.org/link", (0, 0, 100, 100))
    if password is not None:
        writer.encrypt(password, "owner", algorithm="AES-256")
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def crowded_data(folder):
    """A mixed project with everything that a report can show, and names as long and odd as they come."""
    long = "Bürgerwindpark Oberniederhinterwaldhausen-Großkleinmittelbach, Erweiterung Nordost " * 3
    markup = '<b>&amp; $x^2$ <img src="file:///etc/hostname"> _1 {a}'
    files = {
        "logo.png": picture((600, 200), "PNG"),
        "foto.jpg": picture((3000, 2000)),
        "blätter/quer.pdf": vector_pdf("Datenblatt quer", (11.7, 8.3)),
        "bericht.pdf": plain_pdf(),
    }
    (folder / "blätter").mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    kinds = ("logo", "photo", "data_sheet", "data_sheet")
    attachments = [{"id": f"A{n}", "kind": kinds[n], "file": name} for n, name in enumerate(files)]
    attachments[1] |= {"receiver": "IO1", "caption": long}
    mode = "Betriebsmodus 4 mit Sägezahn-Hinterkante, schallreduziert"
    modes = [
        {
            "id": "loud",
            "lwa": 106,
            "basis": "manufacturer",
            "k_tn": 2,
            "lwa_by_hub_wind": [[6, 101], [8, 106]],
        },
        {"id": mode, "lwa": 103.3, "basis": "measured", "measurements": [103.0, 103.7, 103.2]},
    ]
    flows = {"other_day": {"cars": 20}, "site_day": {"cars": 200, "lorries": 60}}
    return project_data(
        name=long,
        turbine_types=[
            {"id": "T", "manufacturer": long[:60], "name": long[:90], "reference": long, "modes": modes}
        ],
        turbines=[
            turbine("Windenergieanlage-Nordost-Erweiterung-01", x=900, y=300, name=long, night_mode=mode),
            turbine("$W_2$", x=1000, y=-300, night_mode=None),
            turbine("V1", x=-900, role="existing", note=markup),
            turbine("A1", x=700, role="dismantled"),
            turbine("K1", x=300, y=900, role="ignored", note="Kleinanlage ohne Beitrag"),
        ],
        sources=[
            point_source("=1+1", x=150, y=60, lwa=95, name=long, lwa_max=125, group="Technik"),
            point_source("BHKW", x=-200, y=-150, lwa=92, role="existing", name=markup),
        ],
        buildings=[{"id": "Halle", "footprint": [[90, 20], [130, 20], [130, 90], [90, 90]], "height": 8}],
        public_roads=[{"id": "K 12", "line": [[-100, 15], [80, 15]], **flows}],
        receivers=[
            receiver(
                x=0, area="WA", name=long, area_reason=long, limit_night=42.5, limit_reason="Gemengelage"
            ),
            receiver(
                "Immissionsort-Hauptstraße-127-Obergeschoss-Südfassade", x=20, y=-200, name="=SUMME(A1)"
            ),
            receiver("IO3", x=400, y=500, name=markup),
        ],
        report={**AUTHOR, "title": long, "site": long, "client": f"{long}\n{long}", "number": long[:120]},
        attachments=attachments,
    )
