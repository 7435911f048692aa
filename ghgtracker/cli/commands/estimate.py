"""Estimate a job before it starts, with no server and no database."""

import argparse
import json
import sys
from datetime import UTC, datetime

from ghgtracker.cli import CommandError
from ghgtracker.cli.files import read_file
from ledger.calc.estimates import ESTIMATORS
from ledger.calc.estimates.declaring import Input, Pairs, Rows
from ledger.calc.problems import InputError, Problem
from ledger.planning.running import full_json, inputs_of, run_estimator, sections_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="estimator", metavar="ESTIMATOR", required=True)
    for key, estimator in ESTIMATORS.items():
        command = commands.add_parser(
            key, help=estimator.summary, description=estimator.summary, epilog=estimator.source
        )
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.add_argument(
            "--details", action="store_true", help="with --json, add every figure and working"
        )
        for section in sections_of(estimator, in_project=False):
            group = command.add_argument_group(section.title.lower())
            for each in section.inputs:
                _add_input(group, each)


def run(args: argparse.Namespace) -> None:
    estimator = ESTIMATORS[args.estimator]
    inputs = {each.name: each for each in inputs_of(estimator, in_project=False)}
    raw = {name: value for name in inputs if (value := getattr(args, name)) is not None}
    files = {name: path for name, path in raw.items() if isinstance(inputs[name], Rows)}
    try:
        contents = {name: read_file(path) for name, path in files.items()}
        estimate = run_estimator(estimator, raw | contents, today=datetime.now(UTC).astimezone().date())
    except InputError as error:
        places = {name: _flag(name) for name in inputs} | files
        raise CommandError("\n".join(_said(problem, places) for problem in error.problems)) from None
    if args.json:
        print(json.dumps(full_json(estimator, estimate) if args.details else estimate.as_json(), indent=2))
        for warning in estimate.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        return

    from ghgtracker.cli.estimates import print_estimate

    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    print_estimate(estimator, estimate)


def _add_input(group: argparse._ArgumentGroup, each: Input) -> None:
    said = f"{each.label}. {each.help}"
    options: dict[str, object]
    if isinstance(each, Pairs):
        options = {"action": "append", "metavar": f"ITEM={each.to.upper()}"}
    elif isinstance(each, Rows):
        said += f" {each.layout}"
        options = {"metavar": "FILE"}
    elif each.type == "yes-no":
        options = {"action": "store_const", "const": "yes"}
    else:
        said += f" Default: {each.default}." * bool(each.default)
        shape = each.unit.upper() or {"day": "DAY", "text": "TEXT"}.get(each.type, "N")
        options = {"metavar": "|".join(each.choices) or shape, "required": each.required}
    name = each.name if isinstance(each, Rows) and each.positional else _flag(each.name)
    group.add_argument(name, help=said.replace("%", "%%"), **options)  # type: ignore[arg-type]


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _said(problem: Problem, places: dict[str, str]) -> str:
    where = ", ".join(filter(None, [places.get(problem.field), f"row {problem.row}" if problem.row else ""]))
    return f"{where}: {problem.message}" if where else problem.message
