from django.urls import path

from noiseapp.privacy import api
from noiseapp.privacy.models import LegalText
from noiseapp.privacy.views import administering, erasing, legal, personal, trail

_ORGANISATION = "organisationen/<uuid:organisation_id>"

app_name = "privacy"
urlpatterns = [
    path("impressum/", legal.legal_page, {"kind": LegalText.Kind.IMPRINT}, name="imprint"),
    path("datenschutz/", legal.legal_page, {"kind": LegalText.Kind.NOTICE}, name="notice"),
    path("barrierefreiheit/", legal.legal_page, {"kind": LegalText.Kind.ACCESSIBILITY}, name="accessibility"),
    path("konto/daten/", personal.own_data, name="own-data"),
    path("konto/loeschen/", erasing.own_account, name="erase-own-account"),
    path("papierkorb/<uuid:project_id>/endgueltig-loeschen/", erasing.project, name="erase-project"),
    path("pruefungen/<uuid:submission_id>/loeschen/", erasing.case, name="erase-case"),
    path(f"{_ORGANISATION}/papierkorb-leeren/", erasing.whole_bin, name="empty-bin"),
    path(f"{_ORGANISATION}/loeschen/", erasing.organisation, name="erase-organisation"),
    path(f"{_ORGANISATION}/fristen/", administering.own_periods, name="own-periods"),
    path(f"{_ORGANISATION}/protokoll/", trail.own_trail, name="own-trail"),
    path("verwaltung/fristen/", administering.site_periods, name="site-periods"),
    path("verwaltung/speicher/", administering.disk, name="disk"),
    path("verwaltung/protokoll/", trail.site_trail, name="site-trail"),
    path("verwaltung/rechtstexte/", legal.edit_texts, name="legal-texts"),
    path("verwaltung/konten/<int:user_id>/daten/", personal.data_of_account, name="account-data"),
    path("verwaltung/konten/<int:user_id>/loeschen/", erasing.account, name="erase-account"),
]
api_urlpatterns = [
    path("account/export/", api.PersonalDataView.as_view(), name="account-export"),
    path("organisations/<uuid:organisation_id>/empty-bin/", api.EmptyBinView.as_view(), name="empty-bin"),
    path("projects/<uuid:project_id>/erase/", api.EraseProjectView.as_view(), name="project-erase"),
    path("reviews/<uuid:submission_id>/erase/", api.EraseCaseView.as_view(), name="review-erase"),
]
