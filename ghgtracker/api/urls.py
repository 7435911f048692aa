"""Each module in `routes` lists its own `urlpatterns`."""

from pkgutil import iter_modules

from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, URLResolver, include, path, re_path
from django.views.decorators.csrf import csrf_exempt

from ghgtracker.api import routes


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(
        {"detail": "There is no such route. Each ends in a slash: see /api/v1/docs/."}, status=404
    )


urlpatterns: list[URLPattern | URLResolver] = [
    *(path("", include(f"{routes.__name__}.{module.name}")) for module in iter_modules(routes.__path__)),
    re_path(r"", no_such_route),
]
