"""How long a request may calculate. Longer work is a job's."""

from contextlib import AbstractContextManager

from calc.basics.time_limit import time_limit

MAX_REQUEST_SECONDS = 20


def while_the_user_waits() -> AbstractContextManager[None]:
    return time_limit(
        MAX_REQUEST_SECONDS,
        "Das Projekt ist für eine sofortige Berechnung zu aufwendig: Sie dauert länger als "
        f"{MAX_REQUEST_SECONDS} Sekunden. Starten Sie sie unter „Ergebnisse“; dort läuft sie im Hintergrund.",
    )
