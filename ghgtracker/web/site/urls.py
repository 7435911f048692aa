from django.urls import path

from ghgtracker.web.site import log, offline, repeating, today

urlpatterns = [
    path("today/", today.start, name="start"),
    path("service-worker.js", offline.service_worker, name="service-worker"),
    path("session/", offline.session, name="session"),
    path("no-signal/", offline.no_signal, name="no-signal"),
    path("projects/<code>/today/", today.today, name="today"),
    path("projects/<code>/today/undo/", today.undo, name="undo"),
    path("projects/<code>/today/repeat/", repeating.repeat, name="repeat"),
    path("projects/<code>/today/<kind>/", log.log, name="log"),
]
