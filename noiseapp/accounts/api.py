from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from noiseapp.accounts.access import signed_in
from noiseapp.accounts.models import Membership, Role
from noiseapp.api.paging import PAGE_PARAMETERS, page_of, paged


class OrganisationSerializer(serializers.Serializer[Membership]):
    id = serializers.UUIDField(source="organisation_id")
    name = serializers.CharField(source="organisation.name")
    is_authority = serializers.BooleanField(source="organisation.is_authority")
    role = serializers.SerializerMethodField(help_text="Yours: read, edit or admin.")

    def get_role(self, membership: Membership) -> str:
        return Role(membership.role).name.lower()


class OrganisationsView(APIView):
    @extend_schema(
        operation_id="organisations_list",
        summary="Your organisations",
        parameters=PAGE_PARAMETERS,
        responses=page_of(OrganisationSerializer),
    )
    def get(self, request: Request) -> Response:
        memberships = signed_in(request).memberships.select_related("organisation").order_by("pk")
        return paged(self, memberships, OrganisationSerializer)
