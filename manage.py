#!/usr/bin/env python3
"""The same commands as `ghgtracker`, from a checkout."""

from ghgtracker.cli import main

if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except ModuleNotFoundError as error:
        if error.name != "django":
            raise
        raise SystemExit("This Python lacks ghgtracker's packages. Use ./run, which installs them.") from None
