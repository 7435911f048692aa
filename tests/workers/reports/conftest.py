import pytest

from projects.members import set_recipients
from workers.reports import issuing


@pytest.fixture
def figures_only(monkeypatch):
    """For tests that issue many reports and read none of their files."""
    render = issuing.render_file
    monkeypatch.setattr(
        issuing, "render_file", lambda report, suffix: render(report, suffix) if suffix == "json" else b"-"
    )


@pytest.fixture
def recipients(site):
    emails = ["client@example.org", "office@example.org"]
    set_recipients(by=site.by, emails=emails, now=site.now)
    return emails
