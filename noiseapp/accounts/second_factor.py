"""TOTP by django-otp, which also refuses a used code and slows guessing down, and recovery codes."""

import math
import secrets

from django.db import transaction
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from calc.basics.errors import InputError, Problem
from noiseapp.accounts import audit
from noiseapp.accounts.models import Action, Organisation, RecoveryCode, User
from noiseapp.accounts.tokens import secret_hash
from noiseapp.errors import Conflict

RECOVERY_CODES = 10
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_WRONG = "Der Code stimmt nicht oder wurde schon verwendet."


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def is_required_of(user: User) -> bool:
    return Organisation.objects.filter(memberships__user=user, requires_second_factor=True).exists()


@transaction.atomic
def activate(*, user: User, key: str, code: str) -> tuple[TOTPDevice, list[str]]:
    """`code` shows that the app has taken `key`. Returns the device and the recovery codes."""
    user.hold_against_reset()
    if device_of(user):
        raise Conflict("Für dieses Konto ist schon ein zweiter Faktor eingerichtet.")
    device = TOTPDevice.objects.create(user=user, name="App", key=key)
    if not device.verify_token(_plain(code)):
        raise InputError(Problem("Der Code stimmt nicht. Prüfen Sie auch die Uhr des Geräts.", field="code"))
    audit.record(Action.SECOND_FACTOR, "eingerichtet", by=user, account=user)
    return device, _new_recovery_codes(user)


def verify(user: User, code: str) -> TOTPDevice:
    """Use up a code of the app or a recovery code. Call it outside a transaction: a failure must count."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=True).first()
        if device is None:
            raise InputError("Für dieses Konto ist kein zweiter Faktor eingerichtet.")
        allowed, reason = device.verify_is_allowed()
        if not allowed:
            seconds = max(1, math.ceil((reason["locked_until"] - timezone.now()).total_seconds()))
            wait = f"Nach einem Fehlversuch gilt eine Wartezeit. Versuchen Sie es in {seconds} s wieder."
            raise InputError(Problem(wait, field="code"))
        if user.recovery_codes.filter(secret_hash=secret_hash(_plain(code))).delete()[0]:
            device.throttle_reset()
            audit.record(Action.SECOND_FACTOR, "Wiederherstellungscode verwendet", by=user, account=user)
            return device
        if device.verify_token(_plain(code)):
            return device
    raise InputError(Problem(_WRONG, field="code"))


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    audit.record(Action.SECOND_FACTOR, "neue Wiederherstellungscodes", by=user, account=user)
    return _new_recovery_codes(user)


@transaction.atomic
def remove(*, user: User, by: User | None) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    user.recovery_codes.all().delete()
    audit.record(Action.SECOND_FACTOR, "entfernt", by=by, account=user)


@transaction.atomic
def set_requirement(*, organisation: Organisation, required: bool, by: User) -> None:
    if required and not device_of(by):
        raise InputError("Richten Sie zuerst für Ihr eigenes Konto einen zweiten Faktor ein.")
    Organisation.objects.filter(pk=organisation.pk).update(requires_second_factor=required)
    detail = "zweiter Faktor verlangt" if required else "zweiter Faktor freigestellt"
    audit.record(Action.SETTINGS, detail, by=by, organisation=organisation.pk)


def _new_recovery_codes(user: User) -> list[str]:
    # 79 random bits each, so a fast hash is enough.
    codes = [
        "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(4))
        for _ in range(RECOVERY_CODES)
    ]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(user=user, secret_hash=secret_hash(_plain(code))) for code in codes
    )
    return codes


def _plain(code: str) -> str:
    return "".join(code.replace("-", " ").lower().split())
