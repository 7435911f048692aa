"""Each package here is one area of the pages, and lists its own `urlpatterns` in `urls.py`."""

from pathlib import Path

from django.urls import include, path

urlpatterns = [
    path("", include(f"{__package__}.{urls.parent.name}.urls"))
    for urls in sorted(Path(__file__).parent.glob("*/urls.py"))
]
