from django.urls import path

from noiseapp.documents import api
from noiseapp.documents.views import open_points, output, transfer, writing

_REPORT = "projekte/<uuid:project_id>/gutachten"
_EXPORT = f"{_REPORT}/ausgaben/<uuid:export_id>"
_REVISION = f"{_REPORT}/revisionen/<uuid:revision_id>"
_API = "projects/<uuid:project_id>"

app_name = "documents"
urlpatterns = [
    path("projekte/importieren/", transfer.upload, name="import"),
    path("projekte/<uuid:project_id>/archiv/", transfer.archive, name="archive"),
    path(f"{_REPORT}/", writing.report, name="report"),
    path(f"{_REPORT}/texte/", writing.texts, name="texts"),
    path(f"{_REPORT}/offene-punkte/", open_points.overview, name="open-points"),
    path(f"{_REPORT}/anhaenge/", writing.attachments, name="attachments"),
    path(f"{_REPORT}/anhaenge/aendern/", writing.change_attachment, name="change-attachment"),
    path(f"{_REPORT}/anhaenge/<slug:sha256>/", writing.attachment_file, name="attachment-file"),
    path(f"{_REPORT}/ausgaben/", output.start_export, name="start-export"),
    path(f"{_EXPORT}/", output.export, name="export"),
    path(f"{_EXPORT}/datei/", output.export_file, name="export-file"),
    path(f"{_EXPORT}/seiten/<int:number>/", output.export_page, name="export-page"),
    path(f"{_REPORT}/revisionen/", output.revisions, name="revisions"),
    path(f"{_REVISION}/pdf/", output.revision_pdf, name="revision-pdf"),
    path(f"{_REVISION}/archiv/", output.revision_archive, name="revision-archive"),
    path(f"{_REVISION}/ausgaben/", output.start_export, name="export-revision"),
]
api_urlpatterns = [
    path("projects/import/", api.ImportView.as_view(), name="project-import"),
    path(f"{_API}/archive/", api.ArchiveView.as_view(), name="project-archive"),
    path(f"{_API}/files/", api.FilesView.as_view(), name="project-files"),
    path(f"{_API}/files/<slug:sha256>/", api.FileView.as_view(), name="project-file"),
    path(f"{_API}/reports/", api.ReportsView.as_view(), name="reports"),
    path(f"{_API}/reports/<uuid:export_id>/", api.ReportView.as_view(), name="report"),
    path(f"{_API}/reports/<uuid:export_id>/file/", api.ReportFileView.as_view(), name="report-file"),
    path(f"{_API}/revisions/", api.RevisionsView.as_view(), name="revisions"),
    path(f"{_API}/revisions/<uuid:revision_id>/pdf/", api.RevisionPdfView.as_view(), name="revision-pdf"),
]
