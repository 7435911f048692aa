"""The product's settings, cut off from any real server. conftest.py supplies the database."""

import os

for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "BASE_URL", "ALLOWED_HOSTS", "GHGTRACKER_DATA_DIR"):
    os.environ.pop(name, None)

from ghgtracker.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Look for each static file when it is asked for, not for all of them in every test client.
WHITENOISE_AUTOREFRESH = True
