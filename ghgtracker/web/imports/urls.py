from django.urls import path

from ghgtracker.web.imports import views

urlpatterns = [
    path("projects/<code>/imports/", views.imports, name="imports"),
    path("projects/<code>/imports/<int:number>/", views.one_import, name="import"),
    path("projects/<code>/imports/<int:number>/commit/", views.commit, name="commit-import"),
    path("projects/<code>/imports/<int:number>/discard/", views.discard, name="discard-import"),
    path("projects/<code>/imports/<int:number>/file/", views.original, name="import-file"),
    path("projects/<code>/exports/<str:name>", views.export, name="export"),
    path("projects/<code>/templates/<str:name>", views.template, name="file-template"),
]
