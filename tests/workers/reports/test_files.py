"""What people are sent, read back and held against the ledger."""

import re
from datetime import date
from decimal import Decimal
from html import unescape

import pytest

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import Factor
from ledger.calc.market import Instrument
from ledger.calc.numbers import shown
from ledger.project_setup import change_project
from projects.access import Access
from projects.budgets import set_budget
from tests.support.ledgers import Site, case_rows, fill, make_project, reading
from tests.support.reports import (
    issue,
    kg_of,
    manifest,
    pack_files,
    pdf_pages,
    pdf_text,
    postings_in,
    workbook,
    zipped,
)
from workers.reports.building import whole_job
from workers.reports.document.composing import MOST_MANIFESTS, compose
from workers.reports.mail.delivering import deliver_waiting
from workers.reports.pack.checking import check_pack
from workers.reports.render import workbook as workbook_module

APRIL = date(2026, 4, 1)
LICENCE = "Contains public sector information licensed under the Open Government Licence v3.0."


def figures_after(label, text, count=2):
    figure = r"[^\w+<-]+([+<-]?[\d,]+\.\d+)"
    return list(re.search(re.escape(label) + figure * count, text).groups())


def report_rows(book):
    return {row[0]: row[1:] for row in reversed(list(book["Report"].values))}


@pytest.fixture
def april(site, recipients):
    """With a late entry and a void since March was issued."""
    doubled, *_ = site.log_all(
        [fill(100), fill(50, zone="East"), reading(0, "2026-02-24"), reading(380, "2026-04-03")]
    )
    issue(site, "2026-03", send=False)
    site.void(doubled)
    site.log_all([fill(8, "2026-03-31"), fill(70, "2026-04-07"), fill(9, "2026-05-01")])
    site.log(manifest(3, "2026-04-09", reference="WTN-17", carrier="Haulier", facility="North tip"))
    return issue(site, "2026-04")


def scope_lines(site):
    spans = [site.totals(first=APRIL, last=APRIL), site.totals(last=APRIL)]
    return {
        "Scope 1: direct emissions": [totals.by_scope[1] for totals in spans],
        "Scope 2: purchased electricity": [totals.by_scope[2] for totals in spans],
        "Scope 3: value chain": [totals.by_scope[3] for totals in spans],
        "Category 5: waste generated in operations": [totals.by_category[5] for totals in spans],
        "Total": [totals.total_kg for totals in spans],
    }


def test_the_pdf_prints_the_ledgers_figures(site, april):
    pages = pdf_pages(april.file("pdf"))
    text = " ".join(pages)
    for label, amounts in scope_lines(site).items():
        assert figures_after(label, pages[0]) == [shown(kg) for kg in amounts]
    assert all(site.project.entries.latest("position").hash in page for page in pages)
    steps = {
        "Report for March 2026, revision 1": shown(site.totals(last=date(2026, 3, 1), as_of=4).total_kg),
        "Late entries (1)": "+20.93",
        "Voids (1)": "-261.68",
    }
    assert {label: figures_after(label, text, 1)[0] for label in steps} == steps
    assert "Changes to earlier months" in pages[1]
    assert "WTN-17 Construction waste to landfill by Haulier, to North tip 3.00 9.54" in text
    assert "Diesel burned in site plant, L 70.00 128.00" in text
    assert not re.search("Air pollutants|Biogenic|Intensity|Budget", text)


def test_the_workbook_holds_the_figures_and_postings_that_sum_to_them(site, april):
    book = workbook(april.file("xlsx"))
    rows, postings = report_rows(book), postings_in(book)
    for label, amounts in scope_lines(site).items():
        assert [Decimal(str(value)) for value in rows[label][:2]] == amounts
    assert len(postings) == site.project.postings.filter(month__lte=APRIL).count()
    assert kg_of(postings) == april.to_date_kg == site.totals(last=APRIL).total_kg
    assert kg_of(row for row in postings if row["counted_in"] == "period") == april.total_kg
    changed = kg_of(row for row in postings if row["counted_in"] == "change to earlier months")
    assert changed == Decimal(april.content["reconciliation"]["changes"]["co2e_kg"])


def test_the_email_opens_with_the_result_in_text_and_html(site, april, mail_server):
    deliver_waiting(site.project.pk, site.now)
    message, lines = mail_server.messages[0], scope_lines(site)
    month, to_date = map(shown, lines["Total"])
    assert message["Subject"] == f"Tower, April 2026: {month} kg CO2e"
    text, html = (message.get_body([part]).get_content() for part in ("plain", "html"))
    for body in (text, " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())):
        assert f"April 2026: {month} kg" in body[:200]
        assert f"Total to date: {to_date} kg" in body[:200]
        for label, amounts in lines.items():
            assert figures_after(label, body) == [shown(kg) for kg in amounts]
        assert april.files.get(suffix="pdf").sha256 in body
    assert not re.search("<svg|<img|<link", html)
    (attachment,) = message.iter_attachments()
    assert (attachment.get_filename(), attachment.get_content()) == (
        "tower-2026-04-r1.pdf",
        april.file("pdf"),
    )


def test_names_print_in_any_script_and_are_never_markup(site, recipients, mail_server):
    name, hostile = "서울 석면 해체 北京道一號\nBcc: x@example.org", '=1+1 #read("/x") $x$ <b>*y*</b>'
    change_project(by=site.by, settings={"name": name, "client_name": hostile}, now=site.now)
    site.log(manifest(1, zone=hostile, reference="=A1", carrier="拆除公司"))
    site.log(manifest(1, reference="<r><t>&</r>"))
    report = issue(site, "2026-03")
    text = pdf_text(report.file("pdf"))
    assert all(said in text for said in ("서울 석면 해체 北京道一號", hostile, "拆除公司"))
    cells = [cell for sheet in workbook(report.file("xlsx")) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (hostile, "=A1")} == {"s"}
    assert sum(cell.value == "<r><t>&</r>" for cell in cells) == 3
    assert "f" not in {cell.data_type for cell in cells}
    deliver_waiting(site.project.pk, site.now)
    message = mail_server.messages[0]
    assert (" ".join(name.split()) in message["Subject"], message["Bcc"]) == (True, None)
    assert "<b>*y*" not in message.get_body(["html"]).get_content()


def test_the_abatement_close_out_gives_the_clients_categories(db):
    site = Site(Access.of_operator(make_project("job", country="US", factor_sets=["rcp"])))
    site.log_all(case_rows("abatement.csv"))
    text = pdf_text(issue(site, whole_job(site.project)).file("pdf"))
    expected = {
        "services": "688.20",
        "distribution": "1,441.04",
        "operations": "487.66",
        "sold products": "0.00",
    }
    assert {label: figures_after(label, text, 1)[0] for label in expected} == expected
    assert "is counted once, in category 5" in text
    assert "already includes a typical haul" in text
    assert "claims no certification" in text


def test_one_peking_gives_its_published_total_and_intensities_and_points_out_glulam(db):
    project = make_project(
        "peking", factor_year=2002, floor_area_m2=43_210, contract_value=550_000_000, currency="HKD"
    )
    site = Site(Access.of_operator(project))
    site.log_all(case_rows("one-peking.csv"))
    text = pdf_text(issue(site, "2003-04").file("pdf"))
    assert figures_after("Total", text)[1] == "16,339.40"
    assert figures_after("A1-A3: making the products", text) == ["13,330.47"] * 2
    assert ("378.14" in text, figures_after("(HKD 550,000,000)", text, 1)) == (True, ["29.71"])
    assert re.search("Glulam timber.{1,3} is negative as published", text)


def official_book():
    def factor(item, group, per, part="direct", set="official", **given):
        kg = {name: Decimal(amount) for name, amount in given.pop("kg").items()}
        origin = {"publisher": "A ministry", "licence": LICENCE, "gwp": "ar5", "row": f"row {item}"}
        return Factor(set, "2026", item, item.upper(), group, per, kg, 2026, part, **origin | given)

    burned = {"co2e": "0.04", "ch4": "0.001", "n2o": "0.00004", "co2_biogenic": "2.4", "pm10": "0.002"}
    factors = [
        factor("hvo", "fuel", "L", kg=burned),
        factor("hvo", "fuel", "L", "wtt", kg={"co2e": "0.5"}),
        factor("grid", "electricity", "kWh", kg={"co2": "0.2"}),
        factor("grid", "electricity", "kWh", "losses", kg={"co2e": "0.02"}),
        factor("brick", "waste", "t", kg={"co2e": "1"}, route="recycled"),
        factor("soil", "waste", "m3", kg={"co2e": "2"}, route="landfill"),
        factor(
            "steel", "material", "t", kg={"co2e": "210"}, traits=("supplier-specific",), publisher="A mill"
        ),
    ]
    year = (date(2026, 1, 1), date(2026, 12, 31))
    instruments = [
        Instrument("certificates", "Wind", Decimal(0), "kWh", *year, share=Decimal("0.5")),
        Instrument("supplier", "Tariff", Decimal(100), "MWh", *year, share=Decimal("0.3")),
    ]
    return FactorBook([FactorSet("official", factors)], instruments=instruments)


def test_gases_upstream_parts_instruments_and_licences_are_all_stated(site, monkeypatch):
    monkeypatch.setattr("ledger.drafting.project_book", lambda project: official_book())
    day = {"date": "2026-03-10"}
    site.log_all(
        [
            fill(1000, item="hvo", quality="estimated"),
            {"kind": "electricity", **day, "quantity": 1000, "unit": "kWh"},
            {"kind": "waste", **day, "item": "brick", "quantity": 10, "unit": "t"},
            {"kind": "waste", **day, "item": "soil", "quantity": 10, "unit": "m3"},
            {"kind": "material", **day, "item": "steel", "quantity": 1, "unit": "t"},
        ]
    )
    report = issue(site, "2026-03")
    text = pdf_text(report.file("pdf"))
    expected = {
        "Total": "1,000.00",
        "Category 3: fuel- and energy-related activities": "520.00",
        "Location-based, which the total uses": "200.00",
        "Market-based": "70.00",
        "Supplier's factor: Tariff 300 kWh to date, at 100 kg per MWh": "30.00",
        "Grid factor: GRID 200 kWh to date": "40.00",
        "Outside the scopes, and in no total": "2,400.00",
        "Not split by its publisher": "761.40",
        "IPCC AR5: CH4 28, N2O 265": "1,000.00",
        "Recycled": "10.00",
        "PM10": "2.00",
    }
    assert {label: figures_after(label, text, 1)[0] for label in expected} == expected
    assert figures_after("Methane, CH4", text, 4) == ["1.000", "1.000", "28.00", "28.00"]
    for said in (
        "Estimated 54.0%",
        "supplier-specific factor 21.0%",
        f"A ministry {LICENCE}",
        "10.00 m3 20.00",
    ):
        assert said in text
    assert "HVO, well-to-tank official, edition 2026; row hvo 0.5 per L 1,000.00 L 500.00" in text
    assert not check_pack(zipped(pack_files(report))).faults


def test_a_budget_stands_against_the_actual_on_the_first_page_and_its_revision_is_news(site):
    def first_page(total_kg, last_day):
        set_budget(
            by=site.by,
            total_kg=Decimal(total_kg),
            first_day=date(2026, 3, 1),
            last_day=last_day,
            now=site.now,
        )
        return pdf_pages(issue(site, "2026-03").file("pdf"))[0]

    site.log_all([fill(100), fill(500, "2026-04-01")])
    quarter_gone = first_page(1000, date(2026, 7, 2))
    assert (
        "Budget 1,000.00 kg 100.0% Planned to date 250.00 kg 25.0% Actual to date 261.68 kg 26.2%"
        in quarter_gone
    )
    assert (
        "Forecast 1,046.72 kg 104.7% Budget revision 1. The forecast is the actual divided by" in quarter_gone
    )
    barely_begun = first_page(9000, date(2029, 1, 1))
    assert ("no forecast until" in barely_begun, "replaces revision 1" in barely_begun) == (True, True)


def test_an_empty_project_makes_every_file(site):
    report = issue(site, "2026-03")
    assert "Nothing was logged" in pdf_text(report.file("pdf"))
    assert postings_in(workbook(report.file("xlsx"))) == []
    assert not check_pack(zipped(pack_files(report))).faults


def test_what_is_too_long_for_a_page_or_a_sheet_carries_on_in_the_workbook(site, monkeypatch):
    monkeypatch.setattr(workbook_module, "MOST_ROWS", 200)
    site.log_all([manifest(1, reference=f"M{number}") for number in range(MOST_MANIFESTS + 2)])
    report = issue(site, "2026-03")
    book = workbook(report.file("xlsx"))
    assert book.sheetnames == ["Report", "Postings", "Postings 2", "Postings 3"]
    assert kg_of(postings_in(book)) == report.total_kg
    assert f"M{MOST_MANIFESTS + 1}" in {row[2] for row in book["Report"].values}
    (register,) = (each for each in compose(report.content).sections if each.title == "Manifest register")
    assert register.blocks[-1].text == "The workbook lists 2 more manifests."
