"""Measures each figure beside its baseline in one run, and prints a table. See docs/speed.md."""

import argparse
import os
import sys
import tempfile

from django.conf import settings
from django.db import connection

from ghgtracker.cli.database import database
from ghgtracker.stack import broker, schema
from ghgtracker.stack.folder import DataFolder

# Those that only read come first, while the projects still have their stated sizes.
MEASURES = ["totals", "pages", "rebuild", "verify", "logging", "throughput", "month_end", "importing"]


def say(text):
    print(text, file=sys.stderr, flush=True)


def main():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--entries", type=int, default=1_000_000)
    parser.add_argument("--projects", type=int, default=200, help="at least 20")
    parser.add_argument("--only", nargs="+", choices=MEASURES, default=MEASURES)
    parser.add_argument("--keep", metavar="FOLDER", help="build the data here, or use what is here")
    args = parser.parse_args()
    if args.projects < 20 or args.entries < args.projects * 500:
        parser.error("it needs at least 20 projects, and 500 entries for each")
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "BASE_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory(prefix="bench-") as scratch:
        os.environ["GHGTRACKER_DATA_DIR"] = args.keep or scratch
        with database(owner=True) as opened:
            measure(args, opened)


def measure(args, opened):
    from tests.bench import bare, data, logging_speed, reading_speed, rig, upkeep_speed

    folder = DataFolder.from_environment()
    data.build(data.sizes(projects=args.projects, entries=args.entries), say=say)
    settings.BROKER_URL = broker.url(folder)
    service_url, _ = schema.prepare(opened.url)
    with connection.cursor() as cursor:
        cursor.execute(f"{bare.TABLE}; GRANT ALL ON bare_row, bare_row_id_seq TO PUBLIC")
    functions = vars(logging_speed) | vars(reading_speed) | vars(upkeep_speed)
    with rig.serving(folder, service_url) as running:
        running.postgres = opened.embedded
        print("| Measure | Measured | Baseline | Ratio | Target | Result |\n|---|---|---|---|---|---|")
        for name in args.only:
            for figure in functions[name](running):
                print(figure.row(), flush=True)


main()
