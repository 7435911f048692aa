import hashlib
import io
import json
import re
from decimal import Decimal

import pytest

from ledger.calc.book import FactorBook, FactorSet
from ledger.calc.factors import Factor
from ledger.chain import canonical
from ledger.evidence import Attachment, store_attachments
from projects.access import Access
from tests.support.dockets import PDF, photo
from tests.support.ledgers import ROOT, Site, fill, reading
from tests.support.reports import issue, manifest, pack_files, unzipped, workbook, zipped
from workers.reports.building import latest_report, reporting_year
from workers.reports.issuing import issue_requested
from workers.reports.pack.checking import check_pack
from workers.reports.render.pdf import render_pdf
from workers.reports.requesting import request_portfolio

PHOTO = f"evidence/{hashlib.sha256(photo()).hexdigest()}.png"


@pytest.fixture
def files(site):
    site.project.floor_area_m2 = Decimal(400)
    site.project.save()
    site.log(fill(100, note='“굴착기” \\ "挖掘機"\n😀'), attachments=[Attachment("docket.png", photo())])
    doubled, *_ = site.log_all([fill(20), reading(0, "2026-02-24"), reading(380, "2026-04-03")])
    issue(site, "2026-03")
    site.void(doubled)
    site.log_all([manifest(3, "2026-04-09", reference="=WTN-1"), fill(7, "2026-05-01")])
    report = issue(site, "2026-04")
    site.log(fill(1, "2026-04-30"))
    return pack_files(report)


def faults(files, **options):
    return check_pack(zipped(files, with_new_checksums=True), **options).faults


def replaced(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new, 1)}


def test_a_pack_as_written_checks_with_no_query(files, django_assert_num_queries):
    with django_assert_num_queries(0):
        verdict = check_pack(zipped(files))
    assert (verdict.faults, verdict.files_were_remade) == ([], True)
    assert files[PHOTO] == photo()
    assert b",'=WTN-1," in files["postings.csv"]


def test_changing_a_byte_of_any_file_or_leaving_one_out_fails(files):
    for name, content in files.items():
        middle = len(content) // 2
        changed = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        assert check_pack(zipped(files | {name: changed})).faults, name
        if name != "manifest.json":
            assert faults({key: value for key, value in files.items() if key != name}), name
        if name not in ("manifest.json", "README.txt"):
            assert faults(files | {name: changed}), name


def test_changing_any_value_in_the_report_fails_even_with_new_checksums(files):
    report = json.loads(files["report.json"])

    def places(value):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(inner) if isinstance(inner, dict | list) else [(value, key)]

    found = list(places(report))
    assert len(found) > 200
    for holder, key in found:
        value = holder[key]
        holder[key] = value + "1" if isinstance(value, str) else (value or 0) + 1
        assert faults(files | {"report.json": canonical(report)}), key
        holder[key] = value


def test_a_figure_forged_in_the_report_and_its_pdf_together_fails(files):
    report = json.loads(files["report.json"])
    report["totals"]["by_scope"]["2"] = "1"
    forged = files | {"report.json": canonical(report), "report.pdf": render_pdf(report)}
    assert faults(forged) == ["report.json: its figures under 'totals' are not those of the postings"]


def test_a_figure_forged_in_the_pdf_alone_fails_though_it_keeps_the_fingerprint(files):
    report = json.loads(files["report.json"])
    report["totals"]["total_kg"] = "1"
    fingerprints = [
        hashlib.sha256(data).hexdigest().encode() for data in (canonical(report), files["report.json"])
    ]
    forged = render_pdf(report).replace(*fingerprints)
    assert faults(files | {"report.pdf": forged}) == ["report.pdf is not what the report gives"]


def test_a_figure_changed_in_the_workbook_or_the_table_fails(files):
    book, saved = workbook(files["report.xlsx"]), io.BytesIO()
    book["Postings"]["V2"] = 1
    book.save(saved)
    assert faults(files | {"report.xlsx": saved.getvalue()}) == ["report.xlsx is not what the report gives"]
    assert faults(replaced(files, "postings.csv", b"261.67959", b"161.67959")) == [
        "postings.csv is not what the entries give"
    ]


def test_a_changed_or_removed_entry_is_named_by_its_position(files):
    lines = files["entries.jsonl"].splitlines(keepends=True)
    for index, line in enumerate(lines):
        changed = [*lines[:index], line.replace(b"manager@", b"someone@"), *lines[index + 1 :]]
        for entries in (changed, lines[:index] + lines[index + 1 :]):
            assert f"position {index + 1}:" in faults(files | {"entries.jsonl": b"".join(entries)})[0]
    assert "beyond" in faults(files | {"entries.jsonl": b"".join([*lines, lines[-1]])})[0]


def test_a_swapped_photo_fails_even_under_its_own_hash(files):
    other = photo() + b"\0"
    swapped = {name: data for name, data in files.items() if name != PHOTO}
    swapped[f"evidence/{hashlib.sha256(other).hexdigest()}.png"] = other
    assert "position 1: its evidence 'docket.png' is missing or altered" in faults(swapped)[0]


def test_a_changed_factor_or_an_added_file_fails(files):
    assert "has been altered" in faults(replaced(files, "factors.json", b"Formula 3", b"Formula 4"))[0]
    assert faults(files | {"approval.pdf": b"signed"}) == ["approval.pdf does not belong in it"]


def test_a_file_that_a_factor_cites_is_packed_and_checked(site, monkeypatch):
    sha256 = store_attachments(site.project, [Attachment("epd.pdf", PDF)])[0]["sha256"]
    factor = Factor("own", "1", "diesel", "Diesel", "fuel", "L", {"co2e": Decimal(2)}, note=f"EPD {sha256}")
    monkeypatch.setattr(
        "ledger.drafting.project_book", lambda project: FactorBook([FactorSet("own", [factor])])
    )
    site.log(fill())
    files, name = pack_files(issue(site, "2026-03")), f"evidence/{sha256}.pdf"
    assert (files[name], faults(files)) == (PDF, [])
    assert faults(files | {name: PDF + b" "})[0] == f"{name} has been altered"
    del files[name]
    assert faults(files) == [f"a factor's evidence, {sha256}, is missing or altered"]


def test_a_head_hash_from_an_earlier_email_must_be_in_the_chain(files, site):
    assert not faults(files, head=latest_report(site.project, "2026-03").content["ledgers"][0]["head_hash"])
    assert "none of its entries" in faults(files, head="1" * 64)[0]


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", zipped({"notes.txt": "x"}).getvalue()])
def test_what_is_no_pack_fails_with_a_sentence(content):
    assert len(check_pack(io.BytesIO(content)).faults) == 1


def test_a_portfolio_pack_holds_and_checks_every_ledger(site, other_project, admin):
    site.log(fill(1))
    Site(Access.of_operator(other_project)).log(fill(10))
    request_portfolio(user=admin, period=reporting_year(2026), view="client", now=site.now)
    issue_requested(None, site.now)
    files = pack_files(latest_report(None, "2026-01_2026-12"))
    assert not faults(files)
    assert (
        "bypass position 1"
        in faults(replaced(files, "entries.jsonl", b'"quantity":"10"', b'"quantity":"9"'))[0]
    )


def test_a_pack_of_the_first_format_still_checks():
    """Never make this file again: it stands for the packs that auditors already hold."""
    files = unzipped((ROOT / "tests/cases/pack-format-1.zip").read_bytes())
    verdict = check_pack(zipped(files))
    assert (verdict.faults, verdict.files_were_remade) == ([], False)
    assert faults(files | {"report.json": re.sub(rb'"total_kg":"', b'"total_kg":"1', files["report.json"])})


def test_a_checker_written_from_the_docs_alone_agrees(files):
    """It follows docs/hash-format.md, with the standard library and nothing of ours."""

    def sha256(data):
        return hashlib.sha256(data).hexdigest()

    def hashed(value):
        return sha256(json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode())

    report, factors = json.loads(files["report.json"]), json.loads(files["factors.json"])
    evidence = {sha256(data) for name, data in files.items() if name.startswith("evidence/")}
    previous, period, to_date = "0" * 64, Decimal(0), Decimal(0)
    for position, line in enumerate(files["entries.jsonl"].split(b"\n")[:-1], 1):
        record = json.loads(line)
        assert (record["version"], record["position"], record["previous"]) == (1, position, previous)
        previous = hashed(record)
        assert previous == sha256(line)
        assert {file["sha256"] for file in record["evidence"]} <= evidence
        for posting in record["postings"]:
            assert hashed(factors[posting["rate"]]) == posting["rate"]
            kg, month = Decimal(posting["amounts"]["co2e_kg"]), posting["month"][:7]
            product = Decimal(posting["amounts"]["quantity"]) * Decimal(
                factors[posting["rate"]]["rate"]["co2e"]
            )
            assert abs(kg - product) < Decimal("0.001")
            to_date += kg if month <= report["last"] else 0
            period += kg if report["first"] <= month <= report["last"] else 0
    assert (position, previous) == (report["ledgers"][0]["position"], report["ledgers"][0]["head_hash"])
    assert (period, to_date) == (
        Decimal(report["totals"]["total_kg"]),
        Decimal(report["totals_to_date"]["total_kg"]),
    )
    assert hashed(report).encode() in files["report.pdf"]
