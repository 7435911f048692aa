"""A project's own factors, and market-based scope 2."""

from datetime import date
from decimal import Decimal

import pytest

from ledger.evidence import Attachment
from ledger.factors.declaring import evidence_of, withdraw
from ledger.factors.library import project_book
from ledger.models import OwnFactor
from tests.support.dockets import PDF
from tests.support.factors import bill, instrument, own_factor, site_in
from tests.support.ledgers import fill, reading, refusal


@pytest.fixture
def uk(manager):
    """The 2025 grid factor is 0.177."""
    return site_in("GB", manager, factor_year=2025)


def market(site):
    totals = site.totals()
    return totals.by_scope[2], totals.beside["market_kg"]


def test_an_own_factor_goes_first_on_its_own_days_until_it_is_withdrawn(site):
    published = site.log(fill(100, "2026-02-28")).postings.get().co2e_kg
    factor = own_factor(site, "2", valid_from=date(2026, 3, 1), valid_to=date(2026, 3, 31))

    def kg_on(day):
        return site.log(fill(100, day)).postings.get().co2e_kg

    assert [kg_on(day) for day in ("2026-02-28", "2026-03-01", "2026-03-31")] == [published, 200, 200]
    assert kg_on("2026-04-01") == published
    withdraw(by=site.by, declared=factor, now=site.now)
    assert kg_on("2026-03-15") == published
    assert site.totals().total_kg == 4 * published + 400


def test_a_factor_per_mwh_prices_readings_in_kwh_and_keeps_its_unit(site):
    own_factor(site, "150", "MWh", name="Green tariff", item="grid", group="electricity")
    site.log(reading(0, "2026-03-01"))
    posting = site.log(reading(2000, "2026-03-31")).postings.get()

    rate = posting.as_line().rate
    assert (posting.co2e_kg, rate.co2e, rate.factor.per) == (300, 150, "MWh")


def test_a_new_item_is_offered_to_its_own_project_only_and_keeps_its_evidence(site, other_project):
    given = {"name": "C32/40 north plant", "item": "", "group": "material"}
    factor = own_factor(site, "240", "m3", attachments=[Attachment("epd.pdf", PDF)], **given)

    def offered(project):
        return {item.key for item in project_book(project).items(("material",))}

    assert offered(site.project) - offered(other_project) == {"c32-40-north-plant"}
    assert evidence_of(factor, factor.evidence[0]["sha256"])[0].content == PDF


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"per": "buckets"}, "per"),
        ({"per": "L", "item": "grid", "group": "electricity"}, "per"),
        ({"valid_from": date(2026, 3, 2), "valid_to": date(2026, 3, 1)}, "valid_to"),
        ({"ch4_kg": Decimal("0.1")}, "gwp"),
        ({"co2_kg": Decimal("1.9"), "n2o_kg": Decimal("0.03"), "gwp": "ar5"}, "co2e_kg"),
        ({"co2_kg": Decimal(-2)}, "co2_kg"),
        ({"group": "material"}, "item"),
        ({"attachments": [Attachment("epd.pdf", b"<html>")]}, "evidence"),
    ],
)
def test_a_bad_own_factor_names_its_field_and_is_not_kept(site, fields, named):
    assert refusal(own_factor, site, "2", **fields).field == named
    assert not OwnFactor.objects.exists()


def test_with_no_instrument_both_methods_agree(uk):
    uk.log(bill(1000))
    assert market(uk) == (177, 177)


def test_certificates_go_first_then_the_supplier_then_the_residual_mix(uk):
    instrument(uk, "residual", "400", "MWh")
    instrument(uk, "supplier", "0.1", share=Decimal("0.3"))
    instrument(uk, "certificates", "0", share=Decimal("0.5"))
    uk.log(bill(1000))
    assert market(uk) == (177, 300 * Decimal("0.1") + 200 * Decimal("0.4"))


def test_an_instrument_covers_only_its_meter_and_days(uk):
    meter = uk.log(reading(0, "2026-03-21")).asset
    instrument(uk, "certificates", "0", meter=meter)

    uk.log(reading(2000, "2026-04-10"))
    uk.log(bill(1000))

    assert market(uk) == (3 * 177, 2 * 177)


def test_an_instrument_never_changes_the_total(uk):
    without = uk.log(bill(1000, "2026-02-28")).postings
    instrument(uk, "certificates", "0")
    uk.log(bill(1000))
    assert uk.totals().total_kg == 2 * sum(posting.co2e_kg for posting in without.all())
