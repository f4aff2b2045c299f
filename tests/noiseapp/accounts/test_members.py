import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from noiseapp.accounts.models import Invitation, Membership, Organisation, Role, User
from noiseapp.projects.services import create_project
from tests.noiseapp.accounts.people import ACCOUNT, client_of
from tests.noiseapp.web.pages import text_of
from tests.support import project


@pytest.fixture
def admin(organisation, make_member):
    return make_member(organisation, Role.ADMIN)


@pytest.fixture
def invite(admin, organisation):
    def send(email, role=Role.READ):
        url = reverse("accounts:invite", args=[organisation.pk])
        return client_of(admin).post(url, {"email": email, "role": role}).context.get("sent")

    return send


def change(actor, member, **data):
    membership = member.memberships.get()
    url = reverse("accounts:member", args=[membership.organisation_id, membership.pk])
    return client_of(actor).post(
        url, {"shown_role": membership.role, "role": membership.role} | data, follow=True
    )


def test_a_link_lets_one_new_person_join_in_the_given_role(invite, mailoutbox):
    sent = invite("Neu@example.org")
    assert (sent.mailed, mailoutbox) == (False, [])
    assert Client().post(sent.link, ACCOUNT).url == "/"
    assert Membership.objects.get(user__username="neu@example.org").role == Role.READ
    assert Client().post(sent.link, ACCOUNT).status_code == 404
    assert invite("neu@example.org") is None


def test_the_link_is_mailed_where_mail_is_configured(invite, settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    sent = invite("neu@example.org")
    assert (sent.mailed, mailoutbox[0].to, sent.link in mailoutbox[0].body) == (
        True,
        ["neu@example.org"],
        True,
    )


def test_a_link_does_not_open_an_existing_account(invite, admin, make_member, organisation):
    other = make_member(Organisation.objects.create(name="Anderes Büro"))
    create_project(organisation=organisation, user=None, document=project(name="Nordfeld"))
    link = invite(other.email).link
    for client in (Client(), client_of(admin)):
        assert "schon ein Konto" in text_of(client.post(link, ACCOUNT | {"password": "x" * 12}))
    assert other.memberships.count() == 1
    client = client_of(other)
    assert "Nordfeld" in text_of(client.post(link, follow=True))
    first = other.memberships.order_by("pk")[0].organisation_id
    assert "Nordfeld" not in text_of(client.post(reverse("accounts:switch", args=[first]), follow=True))


def test_an_expired_replaced_or_withdrawn_link_is_dead(invite, admin, organisation):
    replaced, withdrawn, expired = (invite(f"{name}@example.org").link for name in "aab")
    Invitation.objects.filter(email="b@example.org").update(expires_at=timezone.now())
    pending = Invitation.objects.get(email="a@example.org")
    client_of(admin).post(reverse("accounts:withdraw-invitation", args=[organisation.pk, pending.pk]))
    assert {Client().get(link).status_code for link in (replaced, withdrawn, expired)} == {404}


@pytest.mark.parametrize("attempt", [{"role": Role.EDIT}, {"remove": "1"}])
def test_the_last_administrator_stays(admin, planner, attempt):
    assert "Mindestens ein Mitglied" in text_of(change(admin, admin, **attempt))
    change(admin, planner, role=Role.ADMIN)
    change(admin, admin, **attempt)
    assert [m.user for m in Membership.objects.filter(role=Role.ADMIN)] == [planner]


def test_a_role_is_not_overwritten_from_a_stale_page(admin, planner):
    assert "inzwischen geändert" in text_of(change(admin, planner, role=Role.ADMIN, shown_role=Role.READ))
    assert planner.memberships.get().role == Role.EDIT


def test_a_removed_administrator_loses_access_and_their_links(invite, admin, organisation, make_member):
    stored = create_project(organisation=organisation, user=None, document=project())
    link = invite("hintertuer@example.org", Role.ADMIN).link
    change(make_member(organisation, Role.ADMIN), admin, remove="1")
    assert Client().get(link).status_code == 404
    assert client_of(admin).get(reverse("projects:settings", args=[stored.pk])).status_code == 404
    assert "Keine Organisation" in text_of(client_of(admin).get("/"))


def test_only_a_site_administrator_creates_organisations_and_authorities(admin, organisation):
    new = {"name": "Landkreis", "email": "amt@example.org", "is_authority": "on"}
    promote = reverse("accounts:authority", args=[organisation.pk])
    assert client_of(admin).post("/organisationen/", new).status_code == 403
    assert client_of(admin).post(promote, {"is_authority": "1"}).status_code == 403
    site = client_of(User.objects.create_superuser("system@example.org"))
    Client().post(site.post("/organisationen/", new).context["sent"].link, ACCOUNT)
    joined = Membership.objects.get(user__username="amt@example.org")
    assert (joined.role, joined.organisation.is_authority) == (Role.ADMIN, True)
    site.post(promote, {"is_authority": "1"})
    assert Organisation.objects.get(pk=organisation.pk).is_authority


def test_a_site_administrator_cannot_enter_an_organisation_with_members(admin, organisation):
    site = client_of(User.objects.create_superuser("system@example.org"))
    own = {"email": "system@example.org", "role": Role.ADMIN}
    for name in ("invite", "invite-first"):
        assert site.post(reverse(f"accounts:{name}", args=[organisation.pk]), own).status_code == 404
