from csp.decorators import csp_update
from django.urls import path
from django.views.generic import RedirectView
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

# Swagger UI styles itself inline and draws its icons from data: addresses. Scripts stay as strict as ever.
_swagger_policy = csp_update({"style-src": ["'self'", "'unsafe-inline'"], "img-src": ["data:"]})

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api-docs")),
    path("schema/", SpectacularAPIView.as_view(renderer_classes=[OpenApiJsonRenderer]), name="api-schema"),
    path(
        "docs/", _swagger_policy(SpectacularSwaggerSplitView.as_view(url_name="api-schema")), name="api-docs"
    ),
]
