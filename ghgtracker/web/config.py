"""Settings of the pages. Every upper-case name here becomes a Django setting."""

WEB_APPS: list[str] = []
WEB_MIDDLEWARE: list[str] = []
WEB_CONTEXT_PROCESSORS: list[str] = []

LOGIN_URL = "/login/"
