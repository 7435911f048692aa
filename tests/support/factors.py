"""Factors that a manager or an admin adds, and restating to them."""

from datetime import date
from decimal import Decimal

from ledger.evidence import Attachment
from ledger.factors.declaring import add_instrument, add_own_factor
from ledger.factors.editions import load_offer, read_offer
from ledger.models import MarketInstrument, OwnFactor
from projects.access import access_to
from projects.models import Membership, Role
from tests.support.ledgers import NOW, Site, make_project
from workers.restatements.requesting import apply_restatement, preview_restatement, restatement_at
from workers.restatements.running import advance


def site_in(country, manager, **settings):
    """A project with the sets that its country suggests, unless others are given."""
    project = make_project(f"in-{country.lower()}", country=country, **{"factor_sets": []} | settings)
    Membership.objects.create(project=project, user=manager, role=Role.MANAGER)
    return Site(access_to(project.code, manager))


def bill(kwh=1000, date="2026-03-31", **fields):
    return {"kind": "electricity", "date": date, "quantity": kwh, "unit": "kWh", **fields}


def own_factor(site, kg, per="L", *, attachments=(), **fields):
    given = {"name": "Depot diesel", "item": "diesel", "group": "fuel", "source": "A supplier's EPD"} | fields
    factor = OwnFactor(co2e_kg=Decimal(kg), per=per, **given)
    return add_own_factor(by=site.by, factor=factor, attachments=attachments, now=site.now)


def instrument(site, basis, kg, per="kWh", **fields):
    march = {"valid_from": date(2026, 3, 1), "valid_to": date(2026, 3, 31)}
    given = {"name": f"March {basis}", "source": "The supplier", **march} | fields
    added = MarketInstrument(basis=basis, co2e_kg=Decimal(kg), per=per, **given)
    return add_instrument(by=site.by, instrument=added, now=site.now)


def load(table, **options):
    offer = read_offer(Attachment("factors.csv", table.encode()), **options)
    return load_offer(user=None, offer=offer, now=NOW)


def restate_all(site, **options):
    """Preview, apply, and do the worker's part."""
    site.project.refresh_from_db()
    job = preview_restatement(by=site.by, now=site.now, **options)
    advance(job.pk, now=site.now, batches=1000)
    apply_restatement(by=site.by, number=job.pk, reason="New factors", now=site.now)
    advance(job.pk, now=site.now, batches=1000)
    return restatement_at(site.project, job.pk)
