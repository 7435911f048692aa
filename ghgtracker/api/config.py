"""Settings of the API. Every upper-case name here becomes a Django setting."""

from ghgtracker.stack.environment import count

API_APPS = ["rest_framework", "drf_spectacular", "drf_spectacular_sidecar"]

API_REQUESTS_PER_MINUTE = count("API_REQUESTS_PER_MINUTE", default=60_000)
API_LARGEST_BODY_BYTES = 20 * 1024 * 1024
API_DEEPEST_NESTING = 10
API_MOST_ENTRIES = 20_000

REST_FRAMEWORK: dict[str, object] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["ghgtracker.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["ghgtracker.api.throttling.TokenRateThrottle"],
    "DEFAULT_PARSER_CLASSES": ["ghgtracker.api.parsing.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "ghgtracker.api.parsing.Negotiation",
    "DEFAULT_SCHEMA_CLASS": "ghgtracker.api.schema.Schema",
    "EXCEPTION_HANDLER": "ghgtracker.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS: dict[str, object] = {
    "TITLE": "ghgtracker API",
    "DESCRIPTION": (
        "Send `Authorization: Token YOUR_TOKEN`. Amounts are kg, as decimal strings. "
        "A project that you are not a member of is 404."
    ),
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # The validator badge would be fetched from another host.
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
