"""The Celery app. A message only wakes a worker: the database says what there is to do."""

from celery import Celery

app = Celery("ghgtracker", include=["workers.tasks"])
app.conf.broker_url = "memory://"
