from django.urls import include, path

from ghgtracker import health

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("api/v1/", include("ghgtracker.api.urls")),
    path("", include("ghgtracker.web.urls")),
]
