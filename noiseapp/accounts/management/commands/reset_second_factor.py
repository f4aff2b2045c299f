from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.administration import reset_second_factor
from noiseapp.accounts.models import User


class Command(BaseCommand):
    help = "Entfernt den zweiten Faktor eines Kontos und beendet seine Sitzungen."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("address", help="die E-Mail-Adresse des Kontos")

    def handle(self, *args: Any, **options: Any) -> str:
        user = User.objects.filter(username=normal_address(options["address"])).first()
        if user is None:
            raise CommandError(f"Zu {options['address']} gibt es kein Konto.")
        reset_second_factor(user=user, by=None)
        return f"Der zweite Faktor von {user.username} ist entfernt."
