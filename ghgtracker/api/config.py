"""Settings of the API. Every upper-case name here becomes a Django setting."""

API_APPS = ["rest_framework", "django_filters", "drf_spectacular", "drf_spectacular_sidecar"]
API_MIDDLEWARE: list[str] = []

REST_FRAMEWORK: dict[str, object] = {}
SPECTACULAR_SETTINGS: dict[str, object] = {}
