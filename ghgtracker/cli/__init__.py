"""The command line, behind `ghgtracker`, `manage.py` and `./run`.

A command is one module in `commands/`, imported only when it is asked for. The first line of its docstring
is its help, and it defines `add_arguments(parser)` and `run(args)`, which may return an exit status.
A name that is a Python keyword takes an underscore: `import_.py`.
"""

import argparse
import ast
import difflib
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ghgtracker.stack.errors import StackError


class CommandError(Exception):
    """A user's mistake. Its message is shown as it is, with no traceback."""


def program_name() -> str:
    """What the user types to get here, for use in hints."""
    started_as = "python manage.py" if Path(sys.argv[0]).name == "manage.py" else "ghgtracker"
    return os.environ.get("GHGTRACKER_PROGRAM", started_as)


def main(argv: Sequence[str] | None = None) -> int:
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except (CommandError, StackError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        print(f"{error.filename}: {error.strerror}." if error.filename else error, file=sys.stderr)
        return 1
    return status


def _dispatch(argv: list[str]) -> int:
    commands = _find_commands()
    if argv[:1] == ["help"]:
        argv = [*argv[1:2], "--help"]
    if not argv or argv[0] in ("-h", "--help"):
        print(_overview(commands))
        return 0
    name, *arguments = argv
    if name == "--version":
        from ghgtracker import __version__

        print(f"ghgtracker {__version__}")
        return 0
    if name not in commands:
        return _fall_through(name, arguments, ours=list(commands))

    module = importlib.import_module(f"{__name__}.commands.{commands[name].stem}")
    if hasattr(module, "pass_on"):
        return int(module.pass_on(arguments))
    parser = argparse.ArgumentParser(prog=f"{program_name()} {name}", description=module.__doc__)
    module.add_arguments(parser)
    return module.run(parser.parse_args(arguments)) or 0


def _fall_through(name: str, arguments: list[str], *, ours: list[str]) -> int:
    from ghgtracker.cli import management

    theirs = management.command_names()
    if name in theirs:
        management.execute(name, arguments)
        return 0
    close = difflib.get_close_matches(name, [*ours, *theirs], n=1)
    hint = f"Did you mean {close[0]}?" if close else f"`{program_name()} help` lists the commands."
    raise CommandError(f"There is no command named {name}. {hint}")


def _find_commands() -> dict[str, Path]:
    files = sorted((Path(__file__).parent / "commands").glob("[a-z]*.py"))
    return {file.stem.rstrip("_").replace("_", "-"): file for file in files}


def _overview(commands: dict[str, Path]) -> str:
    lines = [f"Usage: {program_name()} COMMAND [--help]", ""]
    for name, file in commands.items():
        summary = (ast.get_docstring(ast.parse(file.read_bytes())) or "").partition("\n")[0]
        lines.append(f"  {name:<10}{summary}")
    return "\n".join([*lines, "", "Django's own commands work too, such as check, migrate and shell."])
