from datetime import timedelta

from django.contrib.auth import authenticate
from django.test import RequestFactory

from ghgtracker.demo import load_demo
from ledger.calc.kinds import KINDS
from ledger.calc.numbers import shown
from projects.models import Project
from tests.support.ledgers import NOW
from workers.totals.reading import project_totals


def test_the_demo_loads_once_and_then_catches_up_to_today(db):
    load_demo(now=NOW)
    later = NOW + timedelta(days=9)
    sign_ins = load_demo(now=later)

    projects = {project.code: project for project in Project.objects.all()}
    assert shown(project_totals(projects["one-peking"]).total_kg / 1000) == "16,339.40"
    assert shown(project_totals(projects["abatement"]).total_kg) == "2,616.90"
    generated = projects["generated"]
    assert generated.is_generated
    assert generated.entries.latest("date").date == later.date()
    assert {entry.kind for entry in generated.entries.all()} >= {
        key for key, kind in KINDS.items() if kind.daily
    }
    for _, email, password in sign_ins:
        assert (
            authenticate(RequestFactory().get("/"), username=email, password=password).memberships.count()
            == 3
        )
