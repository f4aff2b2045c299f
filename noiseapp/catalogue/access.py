from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import Http404

from noiseapp.accounts.access import require_role
from noiseapp.accounts.models import Role, User
from noiseapp.catalogue.listing import Entry, find_type
from noiseapp.catalogue.models import DataSheet


def get_type(user: User | AnonymousUser, key: str, role: Role = Role.READ) -> Entry:
    entry = find_type(key)
    if entry.row is not None:
        require_role(user, entry.row.organisation_id, role)
    elif role > Role.READ:
        raise PermissionDenied("Mitgelieferte Typen sind unveränderlich. Legen Sie eine eigene Kopie an.")
    return entry


def get_data_sheet(
    user: User | AnonymousUser, key: str, sheet_id: object, role: Role = Role.READ
) -> DataSheet:
    for sheet in get_type(user, key, role).data_sheets:
        if sheet.pk == sheet_id:
            return sheet
    raise Http404
