import time

from tests.support.waiting import wait_until
from workers import waking
from workers.celery import app


def test_a_burst_of_one_call_becomes_two_messages_and_holds_up_no_other(monkeypatch):
    sent, sender = [], waking._Sender()
    monkeypatch.setattr(app, "send_task", lambda name, args: sent.append((name, args)))
    monkeypatch.setattr(waking, "PAUSE_SECONDS", 3600)
    fold, other = ("totals.fold", (-1,)), ("totals.fold", (-2,))

    sender.add(fold)
    wait_until(lambda: fold in sent, what="the first message")
    for call in (fold, fold, fold, other):
        sender.add(call)
    wait_until(lambda: other in sent, what="the other call")
    assert sent.count(fold) == 1

    with sender._lock:
        sender._paused_until[fold] = time.monotonic()
    wait_until(lambda: not sender._running, what="the last message")
    assert sent.count(fold) == 2
