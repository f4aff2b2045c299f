from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView


class IndexView(APIView):
    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        names = ("projects", "organisations", "schema", "docs")
        return Response({name: reverse(f"api:{name}", request=request) for name in names})


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
