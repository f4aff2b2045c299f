from django.urls import path

from noiseapp.catalogue import api, views

app_name = "catalogue"
_TYPE = "katalog/typen/<str:key>/"
_SHEET = f"{_TYPE}datenblaetter/<uuid:sheet_id>/"
urlpatterns = [
    path("katalog/", views.type_list, name="list"),
    path("katalog/neu/", views.new_type, name="new"),
    path("katalog/iec/", views.import_iec, name="iec"),
    path(_TYPE, views.type_page, name="type"),
    path(f"{_TYPE}bearbeiten/", views.edit_type, name="edit"),
    path(f"{_TYPE}kopieren/", views.copy_type, name="copy"),
    path(f"{_TYPE}loeschen/", views.delete_type, name="delete"),
    path(f"{_TYPE}verwenden/", views.use_in_project, name="use"),
    path(f"{_TYPE}modus/", views.edit_mode, name="mode"),
    path(f"{_TYPE}modi/", views.paste_modes, name="paste-modes"),
    path(f"{_TYPE}modus/loeschen/", views.delete_mode, name="delete-mode"),
    path(f"{_TYPE}datenblaetter/", views.add_data_sheet, name="add-data-sheet"),
    path(_SHEET, views.data_sheet, name="data-sheet"),
    path(f"{_SHEET}loeschen/", views.delete_data_sheet, name="delete-data-sheet"),
]
api_urlpatterns = [
    path("catalogue/types/", api.TypesView.as_view(), name="catalogue-types"),
    path("catalogue/iec-61400-16/", api.IecView.as_view(), name="catalogue-iec"),
    path("catalogue/types/<str:key>/", api.TypeView.as_view(), name="catalogue-type"),
    path(
        "catalogue/types/<str:key>/data-sheets/", api.DataSheetsView.as_view(), name="catalogue-data-sheets"
    ),
    path(
        "catalogue/types/<str:key>/data-sheets/<uuid:sheet_id>/",
        api.DataSheetView.as_view(),
        name="catalogue-data-sheet",
    ),
    path(
        "projects/<uuid:project_id>/catalogue-types/",
        api.ProjectTypeView.as_view(),
        name="project-catalogue-types",
    ),
]
