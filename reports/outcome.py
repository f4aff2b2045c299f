"""Objections and reservations as blocks, alike in the Gutachten and the Prüfvermerk."""

from collections.abc import Iterator

from calc.assessment.judgement import Judgement
from calc.result import Reservation
from reports.document import Block, Bullets, Paragraph
from reports.text import bold, by_number, symbols


def reservation_blocks(judgement: Judgement) -> Iterator[Block]:
    if still_open := judgement.open_reservations:
        lead = "Die Beurteilung steht unter"
        if judgement.outcome == "objection":
            lead = "Auch eine geänderte Planung stünde unter"
        yield Paragraph(f"{lead} {by_number(still_open, 'folgendem Vorbehalt', 'folgenden Vorbehalten')}:")
        yield Bullets([_with_answers(entry) for entry in still_open], numbered=True)
    if answered := judgement.answered_reservations:
        subject = by_number(answered, "Folgender Vorbehalt ist", "Folgende Vorbehalte sind")
        yield Paragraph(f"{subject} beantwortet. Die Beurteilung stützt sich auf die Antwort:")
        yield Bullets([_with_answers(entry) for entry in answered], numbered=True)


def typeset(message: str) -> str:
    """A finding's message, which is plain text, with its one symbol set as such."""
    return message.replace("K_TN", symbols("K_TN"))


def _stated(entry: Reservation) -> str:
    return f"{bold(entry.title + '.')} {typeset(entry.message)}"


def _with_answers(entry: Reservation) -> str:
    answers = (f"{bold(f'Antwort der {who}:')} {answer}" for who, answer in entry.answers)
    verdict = ["Die Antwort der Bearbeitung räumt den Vorbehalt nicht aus."] if entry.rejected else []
    return "\n".join([_stated(entry), *answers, *verdict])
