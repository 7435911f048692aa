import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ghgtracker.settings")

application = get_wsgi_application()

# Loaded now, so that /healthz cannot answer for a server whose pages fail to import.
import_module(settings.ROOT_URLCONF)
