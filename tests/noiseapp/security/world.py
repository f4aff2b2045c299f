"""A planning office, an authority and strangers, with a real object behind every route."""

from types import SimpleNamespace

from django.contrib.auth.tokens import default_token_generator
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from calc.planning.acceptance import Measurements, assess_acceptance
from calc.project_file import dump_project, parse_project
from noiseapp.accounts import services as accounts
from noiseapp.accounts.models import Membership, Organisation, Role, User
from noiseapp.accounts.tokens import create_token
from noiseapp.calculations.services import start_calculation
from noiseapp.catalogue import services as catalogue
from noiseapp.commercial.library import keep_source
from noiseapp.commercial.questions import ask
from noiseapp.documents.exports import request_export
from noiseapp.documents.revisions import record_revision
from noiseapp.imports.uploads import keep_upload
from noiseapp.jobs.models import Job, Status
from noiseapp.jobs.runner import run_next
from noiseapp.maps.noise_maps import start_map
from noiseapp.planning.models import Kind
from noiseapp.planning.services import start_study
from noiseapp.projects import services as projects
from noiseapp.projects.files import materialised, store_file
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews import drafts, workflow
from noiseapp.reviews.access import Party
from noiseapp.reviews.checking import check_own_project
from noiseapp.reviews.models import Draft, Letterhead
from noiseapp.reviews.submitting import submit
from tests.noiseapp.reviews.cases import client_of
from tests.noiseapp.security import samples
from tests.noiseapp.security.samples import SITE_NAME
from tests.noiseapp.security.table import AUTHORITY, OFFICE, PARAMETERS
from tests.support import PASSWORD
from tests.terrain_files import geotiff, site_data

OFFICE_SECRET, AUTHORITY_SECRET, SUBMITTED = "Bürogeheimnis", "Amtsgeheimnis", SITE_NAME
"""Words in what only the office, only the authority, and only the two of them may see."""
MEASUREMENTS = {"measurements": [{"turbines": ["W1"], "mode": "loud", "octaves": samples.OCTAVES}]}
IN_THE_BIN = ("projects:restore", "api:project-restore", "privacy:erase-project", "api:project-erase")
HEADROOM = {"turbine_type": "T", "hub_height": 120, "spacing": 500}


class World:
    def __init__(self):
        self._add_people()
        self._add_project()
        self._add_results()
        self._add_reviews()
        self._add_private_things()

    def path(self, route, **replaced):
        values = self.parameters(route) | replaced
        return reverse(route, kwargs={name: values[name] for name in PARAMETERS[route]})

    def parameters(self, route):
        """What stands in the route's path."""
        study = self.headroom if "headroom" in route or "study-file" in route else self.optimisation
        is_external = route in ("reviews:review-upload", "reviews:review-manual", "reviews:review-correct")
        keys = {"projects:example": "gebhardshain", "api:base-map-picture": "amt"}
        return {
            "organisation_id": (
                self.memberless if route in ("accounts:invite-first", "accounts:successor") else self.office
            ).pk,
            "project_id": (self.binned if route in IN_THE_BIN else self.project).pk,
            "study_id": (self.acceptance if "acceptance" in route else study).pk,
            "submission_id": (self.external_review if is_external else self.submission).pk,
            "key": keys.get(route, self.turbine_type.key),
            "id": "spare " + route.removeprefix("api:project-").removesuffix("-item").replace("-", "_"),
            **self._same_everywhere,
        }

    def _add_people(self):
        self.office = Organisation.objects.create(name="Planungsbüro")
        self.authority = Organisation.objects.create(name="Landkreis", is_authority=True)
        self.strangers = Organisation.objects.create(name="Anderer Landkreis", is_authority=True)
        self.memberless = Organisation.objects.create(name="Neues Büro")
        self.users = {
            "stranger": _user("stranger", self.strangers, Role.ADMIN),
            "site administrator": _user("site administrator", is_superuser=True),
        }
        for organisation, names in ((self.office, OFFICE), (self.authority, AUTHORITY)):
            self.users |= {n: _user(n, organisation, role) for n, role in zip(names, Role, strict=True)}
        self.sessions = {name: client_of(user).session.session_key for name, user in self.users.items()}
        self.tokens = {name: create_token(user=user, name="Skript") for name, user in self.users.items()}
        self.planner, self.reviewer = self.users["editing planner"], self.users["reviewer"]

    def _add_project(self):
        self.photo = store_file(self.office, samples.picture())
        document = samples.full_site(
            terrain={"file": "gelaende.tif", "sha256": store_file(self.office, geotiff())},
            review={"notes": [{"kind": "contradiction", "message": "Zeile 7"}]},
            attachments=[
                {"id": "spare attachments", "kind": "photo", "file": "foto.png", "sha256": self.photo}
            ],
        )
        self.project = projects.create_project(organisation=self.office, user=self.planner, document=document)
        self.by_planner = {"project": self.project, "user": self.planner}

    def _add_results(self):
        self.calculation = start_calculation(**self.by_planner)
        self.check = check_own_project(**self.by_planner)
        self.noise_map = start_map(**self.by_planner, spacing=500)
        self.optimisation = start_study(**self.by_planner, kind=Kind.OPTIMISATION, question={})
        self.headroom = start_study(**self.by_planner, kind=Kind.HEADROOM, question=HEADROOM)
        _run_jobs()
        self.calculation.refresh_from_db()
        issued = {"document": self.calculation.document, "result": self.calculation.full_result()}
        self.revisions = [record_revision(**self.by_planner, **issued, pdf=samples.pdf()) for _ in range(2)]

        self.acceptance = start_study(**self.by_planner, kind=Kind.ACCEPTANCE, question=MEASUREMENTS)
        document = self.acceptance.document
        with materialised(self.office, document) as folder:
            outcome = assess_acceptance(document, Measurements(**MEASUREMENTS).measurements, folder)
        answer = outcome.model_dump(mode="json")
        _as_if_rendered(self.acceptance, answer=answer, sha256=store_file(self.office, samples.pdf()))
        self.export = request_export(**self.by_planner)
        _as_if_rendered(self.export, pages=1, file=ContentFile(samples.pdf(), "report.pdf"))

    def _add_reviews(self):
        Letterhead.objects.create(organisation=self.authority, address=AUTHORITY_SECRET)
        self.submission = submit(
            revision=self.revisions[0], user=self.planner, authority_id=self.authority.pk, file_number="1/26"
        )
        upload = SimpleUploadedFile(f"{AUTHORITY_SECRET}.txt", samples.printout())
        self.draft = drafts.new_draft(self.authority, upload, None)
        drafts.start_reading(draft=self.draft, user=self.reviewer)
        self.external_review = _external_review(self.authority, self.reviewer, AUTHORITY_SECRET)
        _run_jobs()
        party = Party(self.submission, self.reviewer, self.authority, True)
        workflow.comment(party=party, text=AUTHORITY_SECRET, internal=True)
        workflow.change_status(party=party, status="queried", version_number=1, message="Bitte ergänzen.")
        self.note = workflow.order_note(party=party, file_format="pdf")
        _as_if_rendered(self.note, sha256=store_file(self.authority, samples.pdf()))

    def _add_private_things(self):
        """They come after the submission, which must not show them."""
        projects.edit_project(**self.by_planner, edit=lambda data: data.update(name=OFFICE_SECRET))
        self.document = dump_project(snapshot(self.project))
        variant, self.binned = (projects.copy_project(**self.by_planner, name=OFFICE_SECRET) for _ in "ab")
        projects.delete_project(project=self.binned)
        self.turbine_type = _own_type(self.office, OFFICE_SECRET)
        sheet = SimpleUploadedFile("blatt.png", samples.picture())
        invitation = {"email": "neu@example.org", "role": Role.READ, "invited_by": self.planner}
        _user("deputy", self.office, Role.ADMIN)
        _user("deputy of strangers", self.strangers, Role.ADMIN)
        _user("deputy at the authority", self.authority, Role.ADMIN)
        _user("second site administrator", is_superuser=True)
        colleague = _user("colleague", self.office, Role.READ)
        table = ContentFile(samples.TURBINE_TABLE.encode(), "anlagen.csv")
        corners = [[samples.X, samples.Y + 80], [samples.X + 80, samples.Y + 80], [samples.X, samples.Y]]
        self._same_everywhere = {
            "secret": accounts.invite(organisation=self.office, **invitation),
            "invitation_id": self.office.invitations.get().pk,
            "membership_id": colleague.memberships.get().pk,
            "user_id": colleague.pk,
            "uidb64": urlsafe_base64_encode(str(colleague.pk).encode()),
            "token": default_token_generator.make_token(colleague),
            "token_id": self.planner.api_tokens.get().pk,
            "sheet_id": catalogue.attach_data_sheet(entry=self.turbine_type, upload=sheet).pk,
            "upload_id": keep_upload(**self.by_planner, file=table).pk,
            "plan_id": self.project.plans.create(name="Plan", corners=corners, sha256=self.photo).pk,
            "job_id": start_calculation(project=variant, user=self.planner).job_id,
            "entry_id": keep_source(project=self.project, source_id="spare sources", name="A", origin="B").pk,
            "question_id": ask(**self.by_planner, question={"kind": "facades"}).pk,
            "other_id": variant.pk,
            "calculation_id": self.calculation.pk,
            "check_id": self.check.pk,
            "map_id": self.noise_map.pk,
            "export_id": self.export.pk,
            "revision_id": self.revisions[1].pk,
            "draft_id": self.draft.pk,
            "note_id": self.note.pk,
            "sha256": self.photo,
            **{"number": 1, "slug": "editor", "kind": "turbines"},
            **{"format": "csv", "suffix": "csv", "file_format": "asc"},
        }
        stranger, document = self.users["stranger"], parse_project(site_data())
        self.of_strangers = SimpleNamespace(
            organisation_id=self.strangers.pk,
            project_id=projects.create_project(
                organisation=self.strangers, user=stranger, document=document
            ).pk,
            submission_id=_external_review(self.strangers, stranger, "Fremdes Gutachten").pk,
            key=_own_type(self.strangers, "Fremder Typ").key,
        )


def _user(name, organisation=None, role=None, **flags):
    address = f"{name.replace(' ', '-')}@example.org"
    user = User.objects.create_user(username=address, email=address, password=PASSWORD, **flags)
    if organisation:
        Membership.objects.create(user=user, organisation=organisation, role=role)
    return user


def _own_type(organisation, name):
    data = {"id": "Eigen", "name": name, "modes": [{"id": "loud", "lwa": 105}]}
    return catalogue.create_type(organisation=organisation, data=data)


def _external_review(organisation, user, name):
    draft = Draft.objects.create(organisation=organisation, document=site_data(name=name))
    return drafts.confirm(draft=draft, user=user, file_number="2/26", applicant="Antragstellung")


def _run_jobs():
    while run_next():
        pass
    assert [job.error for job in Job.objects.exclude(status=Status.DONE)] == []


def _as_if_rendered(row, **fields):
    """Rendering takes seconds, and who may fetch a file does not depend on what is in it."""
    for name, value in fields.items():
        setattr(row, name, value)
    row.save()
    Job.objects.filter(pk=row.job_id).update(status=Status.DONE)
