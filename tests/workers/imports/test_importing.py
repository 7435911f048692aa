"""From a file into the ledger: all or nothing, and nothing twice."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from ledger.calc.problems import InputError
from ledger.files import chunks, voiding
from ledger.models import Entry, Evidence, Import
from ledger.refusals import ConflictError
from ledger.verifying import verify_chain
from projects.access import Access
from projects.models import Membership
from tests.support.files import as_csv, as_xlsx, supplier_file, upload, void, worked
from tests.support.ledgers import NOW, Site, calc, case_path, case_rows, figures, fill, make_project, reading
from workers.imports import requesting, running

HEAD = "date,kind,item,quantity,unit\n"
MARCH, APRIL, MAY = (f"2026-0{month}-13,fuel,diesel,100,L\n" for month in (3, 4, 5))
CARD = "Date,Product,Volume\n2026-0{}-13,ULSD,50\n2026-03-14,Car wash,1\n"
CARD_OPTIONS = {"set": {"unit": "L"}, "items": {"ULSD": "diesel"}, "skip": {"Product": ["Car wash"]}}


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_SIZE", 2)
    monkeypatch.setattr(voiding, "CHUNK_SIZE", 3)


def counts(file):
    return file.state, file.summary["added"], file.summary["already"]


def messages(file):
    return " ".join(each["message"] for each in file.summary["problems"] + file.summary["remarks"])


def test_a_preview_stores_nothing_and_tells_what_the_import_then_adds(site, small_chunks):
    content = case_path("one-peking.csv").read_bytes()
    expected = figures(calc(*case_rows("one-peking.csv"), country="HK"))

    file = upload(site, content, commit=False)
    assert counts(file) == ("ready", 88, 0)
    assert file.summary["totals"] == expected | {"warnings": []}
    assert (Entry.objects.count(), Evidence.objects.count(), site.project.assets.count()) == (0, 0, 0)

    file = worked(requesting.commit_import(by=site.by, file=file, now=NOW))
    assert figures(site.totals()) == expected
    assert list(verify_chain(site.project)) == []
    assert {(entry.batch, entry.evidence[0]["sha256"]) for entry in Entry.objects.all()} == {
        (file.batch, file.sha256)
    }
    assert (bytes(file.content), requesting.original_of(file).content) == (b"", content)


@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("uk-halfhourly-long.csv", {}, "4468.5"),
        ("uk-halfhourly-wide-sheffield.csv", {}, "1099.849"),
        ("gasbills-national-grid.csv", {}, "3935"),
        ("gasbills-eversource.csv", {"set": {"item": "natural-gas", "unit": "therm"}}, "3354"),
    ],
)
def test_real_exports_import_to_their_control_totals_once(db, name, options, total):
    site = Site(Access.of_operator(make_project("uk", country="GB", factor_sets=["uk-desnz"])))
    for _ in range(2):
        assert upload(site, supplier_file(name).read_bytes(), **options).state == "imported"
        assert sum(Decimal(entry.typed["quantity"]) for entry in Entry.objects.all()) == Decimal(total)


def test_one_bad_row_keeps_the_whole_file_out_and_every_problem_is_told(site, small_chunks):
    file = upload(
        site, HEAD + MARCH * 5 + "2026-03-13,fuel,diesel,-1,L\n" + APRIL * 3 + "soon,fuel,diesel,1,L"
    )
    assert file.state == "problems"
    assert [(each["rows"], each["column"]) for each in file.summary["problems"]] == [
        ([7], "quantity"),
        ([11], "date"),
    ]
    assert (Entry.objects.count(), Evidence.objects.count()) == (0, 0)
    with pytest.raises(ConflictError):
        requesting.commit_import(by=site.by, file=file, now=NOW)


def test_the_same_or_an_overlapping_file_adds_nothing_twice(site, small_chunks):
    assert counts(upload(site, HEAD + MARCH + APRIL + APRIL)) == ("imported", 3, 0)
    assert counts(upload(site, HEAD + MARCH + APRIL + APRIL)) == ("imported", 0, 3)
    assert counts(upload(site, HEAD + MAY + APRIL * 3)) == ("imported", 2, 2)
    assert site.totals().entries == 5


def test_the_same_rows_are_known_in_another_dialect(site):
    upload(site, f"{HEAD[:-1]},asset\n2026-03-13,fuel,diesel,1000,L,Gen 1\n")
    other = "Plant;Menge;Datum;Produkt\nGEN  1;1.000,0 litres;13.03.2026;Diesel burned in site plant\n"
    assert counts(upload(site, other.encode("utf-16"))) == ("imported", 0, 1)


def test_the_same_file_under_other_settings_is_refused(site):
    first = upload(site, HEAD + MARCH)
    assert f"already import {first.pk}" in messages(upload(site, HEAD + MARCH, set={"zone": "North"}))
    assert site.totals().entries == 1


def test_a_files_own_ids_are_kept_and_must_not_clash(site):
    site.log(fill(100, "2026-03-13", id="a"))
    rows = f"id,{HEAD}a,{MARCH}b,{APRIL}b,{APRIL}"
    assert counts(upload(site, rows)) == ("imported", 1, 1)
    assert "“b” is already the id of entry 2" in messages(upload(site, f"id,{HEAD}b,{MAY}"))
    assert "id of another, different row" in messages(upload(site, f"id,{HEAD}c,{MAY}c,{APRIL}"))


def test_readings_fit_in_among_those_logged_on_site(site, small_chunks):
    site.log_all([reading(0, "2026-01-31"), reading(590, "2026-03-31")])
    before = site.totals().total_kg
    sheet = "Date,Main\n2026-04-30,600\n2026-03-31,590\n2026-02-28,100\n"

    file = upload(site, sheet)

    assert counts(file) == ("imported", 2, 1)
    assert Decimal(file.summary["totals"]["total_kg"]) == site.totals().total_kg - before == Decimal("5.7")
    assert "higher than the next reading" in messages(upload(site, "Date,Main reading\n2026-02-01,999"))
    bill = "From,To,Meter,kWh\n2026-02-01,2026-02-28,Main,100"
    assert "A bill and readings of Main both cover" in messages(upload(site, bill, commit=False))


def half_hours(count, kwh=1):
    start = datetime.fromisoformat("2026-03-01 00:00")
    return as_csv(
        [["MPAN", "Start", "kWh"], *(["7", start + timedelta(minutes=30 * n), kwh] for n in range(count))]
    )


def used(site):
    return [entry.typed["quantity"] for entry in Entry.objects.standing().order_by("date")]


def test_a_later_export_completes_a_part_day_and_voiding_it_puts_that_back(site):
    upload(site, half_hours(60))
    later = upload(site, half_hours(144))
    assert (used(site), later.summary["revised"]) == (["48", "48", "48"], 1)
    assert "the ledger has more for this meter and day" in messages(upload(site, half_hours(70)))
    assert counts(upload(site, half_hours(60))) == ("imported", 0, 2)

    void(site, later)
    assert used(site) == ["48", "12"]
    upload(site, half_hours(144))
    assert used(site) == ["48", "48", "48"]


def test_a_voided_import_can_come_in_again_but_a_voided_entry_stays_out(site, small_chunks):
    content = HEAD + MARCH + APRIL + MAY + MAY
    for _ in range(2):
        file = upload(site, content)
        assert counts(file) == ("imported", 4, 0)
        site.correct(Entry.objects.get(position=file.first_position), quantity=5)
        assert void(site, file).state == "voided"
        assert (site.totals().entries, site.totals().total_kg) == (0, 0)

    site.void(Entry.objects.get(position=upload(site, content).first_position))
    assert counts(upload(site, content)) == ("imported", 0, 4)
    assert list(verify_chain(site.project)) == []


def test_a_void_that_would_strand_a_reading_changes_nothing(site):
    site.log(reading(900, "2026-01-01"))
    file = upload(site, "date,kind,asset,quantity,meter_change\n2026-02-01,meter,Main,5,replaced")
    site.log(reading(20, "2026-03-01"))
    file = void(site, file)
    assert (file.state, site.totals().entries) == ("imported", 3)
    assert "The reading of 2026-03-01 needs this one" in messages(file)


def test_a_void_needs_a_reason(site):
    with pytest.raises(InputError, match="Say why"):
        void(site, upload(site, HEAD + MARCH), reason=" ")


def test_a_suppliers_next_file_is_read_like_its_last(site):
    first = upload(site, CARD.format(3), name="march.csv", **CARD_OPTIONS)
    second = upload(site, as_xlsx({"April": [line.split(",") for line in CARD.format(4).splitlines()]}))
    assert counts(second) == ("imported", 1, 0)
    assert "Read in the same way as march.csv" in messages(second)

    for file in (first, second):
        void(site, file)
    assert upload(site, CARD.format(5)).state == "problems"


def test_an_unknown_word_comes_with_a_suggestion(site):
    file = upload(
        site, "Date,Product,Litres\n2026-03-13,Premium Diesel,5\n2026-03-13,Truck wash,1", commit=False
    )
    assert file.summary["unknown_items"] == [
        {"word": "Premium Diesel", "suggestion": "diesel"},
        {"word": "Truck wash", "suggestion": ""},
    ]


def waiting(site, content=HEAD + MARCH, commit=True):
    return requesting.upload_file(
        by=site.by, upload=requesting.Attachment("log.csv", content.encode()), commit=commit, now=NOW
    )


def test_a_large_preview_is_left_to_a_worker(site, monkeypatch):
    monkeypatch.setattr(requesting, "CHECKED_AT_ONCE_BYTES", 10)
    file = waiting(site, commit=False)
    assert (file.state, running.waiting_imports()) == ("checking", [file.pk])
    assert worked(file).state == "ready"


def test_someone_who_has_lost_their_role_imports_nothing(site):
    file = waiting(site)
    Membership.objects.all().delete()
    assert (worked(file).state, site.totals().entries) == ("problems", 0)


def test_a_file_that_keeps_stopping_its_worker_is_given_up(site):
    file = waiting(site)
    Import.objects.update(attempts=running.MOST_ATTEMPTS)
    assert (worked(file).state, running.waiting_imports()) == ("problems", [])
