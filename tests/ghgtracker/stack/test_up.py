"""The product as real processes. One start serves most of these, in the most awkward folder we can make."""

import gzip
import os
import signal
import socket
import time

import psutil
import psycopg
import pytest
import redis
from django.apps import apps

from ghgtracker.stack.processes import is_alive
from tests.support.stack import Product
from tests.support.waiting import wait_until

SCRIPT = "/static/drf_spectacular_sidecar/swagger-ui-dist/swagger-ui.css"


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    closed = tmp_path_factory.mktemp("closed")
    closed.chmod(0o700)
    with Product(closed / "Site office, 1st floor's données" / ("long" * 30)) as running:
        yield running


def everything(product):
    postgres = product.process("postgres")
    return [*product.supervisor.children(recursive=True), postgres, *postgres.children()]


def service_connection(product):
    return psycopg.connect(product.process("web").environ()["DATABASE_URL"], autocommit=True)


def test_it_prints_the_address_and_how_to_add_the_first_admin(product):
    assert f"running at {product.url}/" in product.output()
    assert "user add you@example.org --admin" in product.output()
    assert product.is_healthy()


def test_it_opens_nothing_to_other_local_users(product):
    listening = {
        connection.laddr
        for process in [*map(product.process, ("postgres", "broker")), *product.process("web").children()]
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {("127.0.0.1", product.port)}
    folder = product.folder
    private = [folder.path.parents[1], folder.path, folder.path / "secret.key", *folder.path.glob("*/")]
    private += [folder.runtime / "postgres", folder.runtime / "broker"]
    assert [path for path in private if path.stat().st_mode & 0o077] == []


def test_acknowledged_writes_reach_the_disk(product):
    with product.connect_as_owner() as owner:
        for setting in ("fsync", "synchronous_commit", "full_page_writes"):
            assert owner.execute(f"SHOW {setting}").fetchone() == ("on",)


def test_the_service_may_only_read_and_add_to_append_only_tables(product):
    tables = [model._meta.db_table for model in apps.get_models() if getattr(model, "append_only", False)]
    assert tables
    with service_connection(product) as service:
        for table in tables:
            held = [
                right
                for right in ("SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE", "TRIGGER")
                if service.execute("SELECT has_table_privilege(%s, %s)", [table, right]).fetchone()[0]
            ]
            assert held == ["SELECT", "INSERT"]
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                service.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")


def test_static_files_are_served_compressed_and_revalidated(product):
    plain = product.request("GET", SCRIPT)
    packed = product.request("GET", SCRIPT, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.content) == plain.content
    assert (
        product.request("GET", SCRIPT, headers={"If-None-Match": packed.headers["ETag"]}).status_code == 304
    )


def test_a_second_up_on_the_same_folder_is_refused(product):
    second = product.run("up", "--port=0")
    assert second.returncode == 1
    assert f"already running on {product.folder.path}, at {product.url}" in second.stderr
    assert product.is_healthy()


def test_a_busy_port_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        port = taken.getsockname()[1]
        refused = Product(tmp_path).run("up", f"--port={port}")
    assert (refused.returncode, refused.stderr) == (
        1,
        f"Port {port} is in use. Choose another with --port.\n",
    )


def test_a_command_shares_the_running_database_and_leaves_it_running(product):
    postgres = product.process("postgres")
    product.add_user("admin@example.org", admin=True)
    assert is_alive(postgres)


def worker_is_waiting(product):
    try:
        with redis.Redis(
            unix_socket_path=str(product.folder.runtime / "broker/socket"), retry=None
        ) as client:
            return any(each["cmd"] == "brpop" for each in client.client_list())
    except redis.ConnectionError:
        return False


def test_the_worker_listens_again_after_the_broker_comes_back_empty(product):
    wait_until(lambda: worker_is_waiting(product), what="the worker")
    worker = product.process("worker")
    product.kill("broker")
    assert wait_until(lambda: worker_is_waiting(product), what="the worker to reconnect")
    assert product.process("worker") == worker


def test_it_does_so_even_if_all_its_tasks_ended_while_the_broker_was_gone(product):
    held_up = "SELECT count(*) FROM pg_locks WHERE relation = 'workers_heartbeat'::regclass AND NOT granted"
    with product.connect_as_owner() as owner, owner.transaction():
        owner.execute("LOCK workers_heartbeat")
        wait_until(lambda: owner.execute(held_up).fetchone() == (2,), what="both processes to be busy")
        time.sleep(2)  # for its last wait on the broker to run out
        product.process("broker").suspend()
    time.sleep(4)  # for any acknowledgement to time out
    product.kill("broker")
    assert wait_until(lambda: worker_is_waiting(product), what="the worker to reconnect")


def test_the_web_server_recovers_when_postgres_is_killed(product):
    web = product.process("web")
    product.kill("postgres")
    wait_until(product.is_healthy, what="the database")
    assert all(product.is_healthy() for _ in range(10))
    assert product.process("web") == web


def test_a_killed_web_server_is_replaced_and_its_orphans_are_ended(product):
    orphans = product.process("web").children()
    product.kill("web")
    wait_until(product.is_healthy, what="the web server")
    assert orphans
    assert not any(map(is_alive, orphans))


def test_it_starts_again_after_kill_9_with_its_data_and_secret(product):
    secret = product.process("web").environ()["SECRET_KEY"]
    with product.connect_as_owner() as owner:
        owner.execute("CREATE TABLE written_before_the_crash AS SELECT 42")
    old = everything(product)
    # Frozen, the web server cannot tidy up after itself, and goes on holding the port.
    for process in (product.process("web"), *product.process("web").children()):
        process.suspend()
    postgres = product.process("postgres")
    product.stop(signal.SIGKILL)
    postgres.kill()
    # As after a reboot: the pid file names a process that is alive and has nothing to do with us.
    (product.folder.path / "postgres/postmaster.pid").write_text(f"{os.getpid()}\n")

    product.start()

    assert not any(map(is_alive, old))
    assert product.process("web").environ()["SECRET_KEY"] == secret
    with product.connect_as_owner() as owner:
        assert owner.execute("TABLE written_before_the_crash").fetchone() == (42,)


def test_ctrl_c_stops_everything(product):
    processes = everything(product)
    assert product.stop(signal.SIGINT) == 0
    assert not any(map(is_alive, processes))
    assert not product.folder.runtime.exists()
    assert product.output().endswith("Stopped.\n")


def test_a_command_starts_the_database_for_itself_and_stops_it(product):
    product.stop()
    assert product.add_user("site@example.org")
    assert not (product.folder.path / "postgres/postmaster.pid").exists()
    assert not product.folder.runtime.exists()
