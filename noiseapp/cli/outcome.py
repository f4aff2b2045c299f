"""The judgement as the commands print it."""

from collections.abc import Iterator

from calc.assessment.judgement import Judgement, outcome_sentence


def outcome_lines(judgement: Judgement) -> Iterator[str]:
    """Each objection and reservation, and last the outcome."""
    yield from (f"Einwand: {objection.message}" for objection in judgement.objections)
    yield from (f"Vorbehalt [{entry.key}]: {entry.message}" for entry in judgement.open_reservations)
    yield from answered_lines(judgement)
    yield outcome_sentence(judgement)


def answered_lines(judgement: Judgement) -> Iterator[str]:
    for entry in judgement.answered_reservations:
        answers = " ".join(f"Antwort der {who}: {answer}" for who, answer in entry.answers)
        yield f"Beantwortet: {entry.message} {answers}"
