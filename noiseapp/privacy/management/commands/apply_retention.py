from typing import Any

from django.core.management.base import BaseCommand, CommandError

from noiseapp.privacy.models import Sweep
from noiseapp.privacy.retention import apply_periods
from noiseapp.privacy.sweeping import finish_erasures


class Command(BaseCommand):
    help = "Wendet die Aufbewahrungsfristen jetzt an. Ein laufender Server tut das von selbst."

    def handle(self, *args: Any, **options: Any) -> str:
        apply_periods()
        finish_erasures()
        if Sweep.objects.exists():
            raise CommandError(
                "Eine Löschung ist noch nicht abgeschlossen. Bitte wiederholen Sie den Aufruf."
            )
        return "Die Fristen sind angewendet."
