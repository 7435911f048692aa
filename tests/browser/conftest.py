from datetime import timedelta

import pytest
from django.utils import timezone

from projects.access import access_to
from projects.models import Project
from tests.support.ledgers import Site, fill, reading


@pytest.fixture
def yesterday(project):
    return project.today(timezone.now()) - timedelta(1)


@pytest.fixture
def routine(project, manager, yesterday):
    """A site on which each daily activity was logged yesterday, and whose meter is due."""
    Project.objects.update(created_at=timezone.now() - timedelta(30))
    site = Site(access_to(project.code, manager), now=timezone.now())
    route = {"date": yesterday, "distance": 20, "distance_unit": "km"}
    site.log_all(
        [
            fill(100, yesterday, asset="Digger"),
            reading(5420, yesterday - timedelta(7)),
            {"kind": "decon", "date": yesterday, "item": "ppe-level-b", "quantity": 6},
            {"kind": "waste", "item": "acm-friable", "quantity": 2, "unit": "t", "vehicle": "truck", **route},
            {"kind": "trip", "item": "crew-truck", "round_trip": "yes", **route},
        ]
    )
    return site
