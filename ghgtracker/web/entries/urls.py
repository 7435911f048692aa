from django.urls import include, path

from ghgtracker.web.entries import amending, entry, listing

_entries = [
    path("", listing.entries, name="entries"),
    path("<int:position>/", entry.entry, name="entry"),
    path("<int:position>/correct/", amending.correct, name="correct"),
    path("<int:position>/void/", amending.void, name="void"),
    path("<int:position>/evidence/", amending.add_evidence, name="add-evidence"),
    path("<int:position>/evidence/<slug:sha256>/", entry.evidence, name="evidence"),
]

urlpatterns = [path("projects/<code>/entries/", include(_entries))]
