from django.urls import include, path

from ghgtracker.web.factors import declaring, library, loading, restating
from ledger.models import MarketInstrument, OwnFactor

_OWN, _MARKET = {"model": OwnFactor}, {"model": MarketInstrument}

_of_a_project = [
    path("", library.in_use, name="factors"),
    path("own/", declaring.own_factors, name="own-factors"),
    path("own/new/", declaring.new_own_factor, name="new-own-factor"),
    path("own/<int:pk>/withdraw/", declaring.withdraw, _OWN, "withdraw-own-factor"),
    path("own/<int:pk>/evidence/<sha256>/", declaring.evidence, _OWN, "own-factor-evidence"),
    path("market/", declaring.instruments, name="instruments"),
    path("market/new/", declaring.new_instrument, name="new-instrument"),
    path("market/<int:pk>/withdraw/", declaring.withdraw, _MARKET, "withdraw-instrument"),
    path("market/<int:pk>/evidence/<sha256>/", declaring.evidence, _MARKET, "instrument-evidence"),
    path("restate/", restating.restatements, name="restatement"),
    path("restate/<int:number>/", restating.restatement, name="one-restatement"),
    path("restate/<int:number>/stop/", restating.stop, name="stop-restatement"),
]

urlpatterns = [
    path("factors/", library.library, name="factor-library"),
    path("factors/upload/", loading.upload, name="factor-upload"),
    path("factors/upload/load/", loading.load, name="factor-load"),
    path("projects/<code>/factors/", include(_of_a_project)),
]
