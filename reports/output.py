"""Write a document in the format that the file's suffix names."""

from pathlib import Path

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from reports.document import Document
from reports.pdf.pango import require_pango
from reports.text import joined

FORMATS = {
    ".pdf": "application/pdf",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def format_of(target: Path) -> str:
    suffix = target.suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"Die Ausgabedatei {target.name} muss auf {joined(FORMATS, 'oder')} enden.")
    return suffix


def write_document(document: Document, target: Path, progress: Progress | None = None) -> None:
    report = progress or (lambda done: None)
    # Each writer's library takes a while to import.
    match format_of(target):
        case ".pdf":
            require_pango()
            from reports.pdf.writer import write_pdf as write
        case ".docx":
            from reports.word.writer import write_docx as write
        case _:
            from reports.workbook import write_xlsx as write
    write(document, target, report)
    report(1.0)
