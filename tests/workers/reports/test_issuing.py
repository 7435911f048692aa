from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, connection, transaction

from ledger.amending import attach_evidence
from ledger.calc.problems import InputError
from ledger.evidence import Attachment
from ledger.project_setup import change_project
from projects.access import Access, access_to
from tests.support.dockets import PDF
from tests.support.ledgers import Site, fill, reading
from tests.support.reports import issue, manifest, months, restate
from workers.reports import issuing
from workers.reports.building import build_portfolio, latest_report, reporting_year, whole_job
from workers.reports.figures.computing import wrong_figures
from workers.reports.issuing import issue_requested
from workers.reports.models import Report, ReportRequest
from workers.reports.querying import read_facts
from workers.reports.requesting import request_portfolio, request_report

pytestmark = pytest.mark.usefixtures("figures_only")

MARCH = date(2026, 3, 1)
LITRE = Decimal("2.6167959")


def causes(changes):
    return {each["cause"]: Decimal(each["co2e_kg"]) for each in changes["by_cause"]}


@pytest.mark.parametrize("view", ["contractor", "client"])
def test_a_report_holds_the_ledgers_totals_for_the_month_and_to_date(site, view):
    site.log_all([fill(40, "2026-02-10"), fill(100), manifest(3), fill(7, "2026-04-01", zone="East")])
    site.log_all([reading(0, "2026-02-24"), last := reading(380, "2026-04-03")])
    content = issue(site, "2026-03", view=view).content
    assert content["totals"] == site.totals(view=view, first=MARCH, last=MARCH).as_json()
    assert content["totals_to_date"] == site.totals(view=view, last=MARCH).as_json()
    head = site.project.entries.get(date=last["date"])
    assert (content["ledgers"][0]["position"], content["ledgers"][0]["head_hash"]) == (6, head.hash)


def test_a_month_with_nothing_logged_is_reported_as_zero(site):
    assert issue(site, "2026-03").content["totals"]["total_kg"] == "0"


def test_late_tickets_leave_the_issued_report_and_appear_in_the_next(site):
    kept, wrong, doubled = site.log_all([fill(100), fill(50), fill(20)])
    march = issue(site, "2026-03")
    issued = march.file("json")
    site.log_all([fill(10, "2026-03-30"), fill(200, "2026-04-02")])
    site.correct(wrong, quantity=55)
    site.void(doubled)
    site.project.gwp = "ar5"
    restated = restate(site, kept)

    steps = issue(site, "2026-04").content["reconciliation"]
    assert causes(steps["changes"]) == {
        "log": 10 * LITRE,
        "correction": 5 * LITRE,
        "void": -20 * LITRE,
        "restatement": restated.co2e_kg,
    }
    assert restated.co2e_kg != 0
    assert (Decimal(steps["previous_kg"]), Decimal(steps["period_kg"])) == (170 * LITRE, 200 * LITRE)
    assert Decimal(steps["to_date_kg"]) == site.totals().total_kg
    assert latest_report(site.project, "2026-03").file("json") == issued


def test_months_that_no_report_covered_are_carried_on_their_own_line(site):
    site.log_all([fill(1, "2026-01-05"), fill(10, "2026-02-05"), fill(100)])
    issue(site, "2026-01")
    steps = issue(site, "2026-03").content["reconciliation"]
    assert [Decimal(steps[name]) / LITRE for name in ("previous_kg", "unreported_kg", "period_kg")] == [
        1,
        10,
        100,
    ]


def test_asking_again_makes_no_revision_when_only_later_months_have_moved(site):
    site.log(fill())
    issue(site, "2026-03")
    site.log(fill(5, "2026-04-01"))
    assert issue(site, "2026-03").revision == 1
    assert "Nothing has changed" in ReportRequest.objects.latest("pk").outcome


def test_a_reissue_is_a_new_revision_that_says_what_changed(site):
    entry = site.log(fill(100))
    issue(site, "2026-03")
    site.correct(entry, "Docket says 90", quantity=90)
    site.log(fill(4, "2026-02-01"))
    second = issue(site, "2026-03").content
    changes = second["revision_changes"]
    assert (second["revision"], causes(changes)) == (2, {"correction": -10 * LITRE, "log": 4 * LITRE})
    assert [each["reason"] for each in changes["largest"]] == ["Docket says 90", ""]
    assert Report.objects.get(revision=1).total_kg == 100 * LITRE


def test_new_evidence_details_or_view_each_make_a_revision(site):
    entry = site.log(fill())
    issue(site, "2026-03")
    attach_evidence(by=site.by, position=entry.position, attachments=[Attachment("d.pdf", PDF)], now=site.now)
    assert causes(issue(site, "2026-03").content["revision_changes"]) == {"evidence": 0}
    change_project(by=site.by, settings={"floor_area_m2": Decimal(100)}, now=site.now)
    assert issue(site, "2026-03").content["other_changes"] == ["the project's details"]
    assert issue(site, "2026-03", view="client").content["other_changes"] == ["the view"]
    assert issue(site, "2026-03", view="client").revision == 4


def test_a_running_month_is_marked_and_issued_again_once_it_ends(site):
    site.log(fill(date="2026-06-02"))
    assert issue(site, "2026-06").content["is_open"]
    site.now = datetime(2026, 7, 3, tzinfo=UTC)
    final = issue(site, "2026-06")
    assert (final.revision, final.content["is_open"]) == (2, False)


def test_a_close_out_covers_the_months_that_stand_in_client_view(site):
    mistyped, *_ = site.log_all([fill(9, "2026-05-30"), fill(1, "2026-01-05"), fill(10)])
    assert issue(site, whole_job(site.project)).last == date(2026, 5, 1)
    site.void(mistyped)
    report = issue(site, whole_job(site.project))
    assert (report.key, report.revision, report.last, report.view) == ("close-out", 2, MARCH, "client")
    assert report.content["totals"]["by_category"] == {"1": str(11 * LITRE)}


def test_a_longer_period_sums_its_months(site):
    site.log_all([fill(1, "2025-12-31"), fill(10, "2026-01-01"), fill(100), fill(1000, "2026-04-01")])
    report = issue(site, months("2026-01", "2026-03"))
    assert (report.key, report.total_kg, report.to_date_kg) == ("2026-01_2026-03", 110 * LITRE, 111 * LITRE)


def test_a_portfolio_year_sums_every_project_and_follows_from_the_year_before(site, other_project, admin):
    other = Site(Access.of_operator(other_project))
    site.log_all([fill(1, "2025-03-31"), fill(10, "2025-04-01")])
    other.log(fill(100))

    def issue_year(year):
        request_portfolio(user=admin, period=reporting_year(year, 4), view="contractor", now=site.now)
        issue_requested(None, site.now)
        return latest_report(None, reporting_year(year, 4).key)

    first = issue_year(2025)
    assert (first.total_kg, first.to_date_kg) == (110 * LITRE, 111 * LITRE)
    other.log(fill(5))
    second = issue_year(2026).content
    assert causes(second["reconciliation"]["changes"]) == {"log": 5 * LITRE}
    assert not list(wrong_figures(second, read_facts(second)))

    own = build_portfolio([site.project], reporting_year(2026, 4), view="contractor", now=site.now)
    assert (own["previous"], own["replaces"], own["totals_to_date"]["total_kg"]) == (
        None,
        None,
        str(11 * LITRE),
    )


@pytest.mark.parametrize(
    ("period", "field"),
    [(months("2026-07"), "month"), (months("1949-12"), "month"), (months("2026-03", "2026-02"), "from")],
)
def test_a_period_that_cannot_be_reported_is_refused(site, period, field):
    with pytest.raises(InputError) as refusal:
        request_report(by=site.by, period=period, now=site.now)
    assert refusal.value.problems[0].field == field
    assert not ReportRequest.objects.exists()


def test_only_a_manager_asks_for_a_report_and_only_an_admin_for_the_portfolio(site, worker, manager):
    with pytest.raises(PermissionDenied):
        request_report(by=access_to("tower", worker), period=months("2026-03"), now=site.now)
    with pytest.raises(PermissionDenied):
        request_portfolio(user=manager, period=reporting_year(2026), view="client", now=site.now)


def test_a_failure_while_rendering_stores_nothing_and_is_tried_again(site, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(issuing, "render_file", lambda report, suffix: 1 / 0)
        assert issue(site, "2026-03") is None
    issue_requested(site.project.pk, site.now + timedelta(minutes=1))
    assert latest_report(site.project, "2026-03").revision == 1


def test_a_ledger_that_contradicts_an_issued_report_gets_no_further_one(site):
    site.log(fill())
    issue(site, "2026-03")
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica; UPDATE ledger_posting SET co2e_kg = 1")
    assert issue(site, "2026-04") is None
    assert "verify" in ReportRequest.objects.latest("pk").outcome


@pytest.mark.parametrize("table", ["workers_report", "workers_reportfile"])
def test_the_database_refuses_to_change_an_issued_report(site, table):
    issue(site, "2026-03")
    connection.check_constraints()
    for statement in (f"UPDATE {table} SET id = id", f"DELETE FROM {table}", f"TRUNCATE {table} CASCADE"):
        with (
            pytest.raises(DatabaseError, match="append-only"),
            transaction.atomic(),
            connection.cursor() as cursor,
        ):
            cursor.execute(statement)
