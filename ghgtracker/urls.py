from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("ghgtracker.api.urls")),
    path("", include("ghgtracker.web.urls")),
]
