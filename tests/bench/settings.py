"""The product as it is deployed, with one more route: the bare insert that logging is compared with."""

from ghgtracker.settings import *  # noqa: F403

ROOT_URLCONF = "tests.bench.bare"
