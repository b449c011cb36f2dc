"""Throwaway servers on loopback. Each is a context manager that leaves nothing behind."""

import contextlib
import glob
import http.client
import itertools
import json
import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

GOAPD = os.path.abspath(os.environ.get("GOAPD", "build/goapd"))

# Only a guard against hangs: no test measures time.
PATIENCE_SECONDS = 60

# So that being terminated unwinds every `with`, as Ctrl-C does.
signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))


def eventually(condition, what):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def unprivileged():
    """Arguments for subprocess. PostgreSQL refuses to run as root, and HAProxy need not."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def find_program(name, pattern):
    found = shutil.which(name) or max(glob.glob(pattern), default=None)
    return os.path.realpath(found or sys.exit(f"{name} is not installed"))


class Process(contextlib.AbstractContextManager):
    """A server with a folder and a log."""

    STOP_SIGNAL = signal.SIGTERM

    def __init__(self):
        self.folder = tempfile.mkdtemp(prefix="goapd-cluster-")
        self.log_path = os.path.join(self.folder, "log")
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def spawn(self, command, **options):
        with open(self.log_path, "ab") as log:
            options = {"stdout": log, "stderr": log, "cwd": self.folder, **options}
            self.process = subprocess.Popen(command, **options)

    def await_start(self, is_up):
        eventually(lambda: self.process.poll() is not None or is_up(), "a server starts")
        assert self.process.poll() is None, self.log()

    def stop(self, how=None):
        """Returns the exit status."""
        if self.process is None:
            return None
        process, self.process = self.process, None
        process.send_signal(how or self.STOP_SIGNAL)
        return process.wait(PATIENCE_SECONDS)

    def log(self):
        with open(self.log_path, errors="replace") as log:
            return log.read()


class Postgres(Process):
    """Its default collation is not bytewise, so that any order which relies on that shows up."""

    STOP_SIGNAL = signal.SIGQUIT

    def __init__(self, **settings):
        super().__init__()
        self.programs = os.path.dirname(find_program("initdb", "/usr/lib/postgresql/*/bin/initdb"))
        self.port = free_port()
        self.password = secrets.token_hex(12)
        self.numbers = itertools.count()
        self.settings = {"listen_addresses": "127.0.0.1", "port": self.port,
                         "unix_socket_directories": "", **settings}

    def run_as_owner(self, program, *arguments):
        if owner := unprivileged():
            for path in (self.folder, *glob.glob(f"{self.folder}/*")):
                os.chown(path, owner["user"], owner["group"])
        self.spawn([f"{self.programs}/{program}", *arguments], **owner)
        assert self.process.wait() == 0, self.log()

    def initialise(self):
        with open(os.path.join(self.folder, "password"), "w") as file:
            file.write(self.password)
        self.run_as_owner("initdb", "data", "--username=goapd", "--pwfile=password", "--no-sync",
                          "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C",
                          "--locale-provider=icu", "--icu-locale=en-US")

    def start(self):
        if not os.path.exists(os.path.join(self.folder, "data")):
            self.initialise()
        settings = [f"--{name}={value}" for name, value in self.settings.items()]
        self.spawn([f"{self.programs}/postgres", "-D", "data", *settings], **unprivileged())
        probe = [f"{self.programs}/pg_isready", "-q", "-d", self.url("postgres")]
        self.await_start(lambda: subprocess.run(probe).returncode == 0)

    def server_url(self, port=None):
        return f"postgres://goapd:{self.password}@127.0.0.1:{port or self.port}"

    def url(self, database, port=None):
        return f"{self.server_url(port)}/{database}"

    def query(self, database, sql):
        command = [f"{self.programs}/psql", "-XqAt", self.url(database), "-c", sql]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    def create_database(self, options=""):
        name = f"world{next(self.numbers)}"
        self.query("postgres", f"CREATE DATABASE {name} {options}")
        return name


class Standby(Postgres):
    """Follows a primary until it is promoted."""

    def __init__(self, primary):
        super().__init__(fsync="off")
        self.primary = primary
        self.password = primary.password

    def initialise(self):
        self.run_as_owner("pg_basebackup", "--pgdata=data", "--write-recovery-conf", "--no-sync",
                          "--checkpoint=fast", "--dbname", self.primary.url("postgres"))


class Reply(NamedTuple):
    status: int  # 0 if there was no answer.
    text: str

    @property
    def json(self):
        return json.loads(self.text)

    @property
    def problem(self):
        return self.status, self.json.get("code")


class Client:
    """For whatever serves goapd's API on `port`."""

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)

    def call(self, method, path, body=None, key=None):
        body = body if body is None or isinstance(body, str) else json.dumps(body)
        with contextlib.closing(self.connect()) as connection:
            try:
                connection.request(method, path, body and body.encode(),
                                   {"Idempotency-Key": key} if key else {})
                response = connection.getresponse()
                return Reply(response.status, response.read().decode())
            except (OSError, http.client.HTTPException):
                return Reply(0, "")

    def ok(self, *request, **options):
        reply = self.call(*request, **options)
        assert reply.status // 100 == 2, reply
        return reply.json if reply.text else None

    def is_ready(self):
        return self.call("GET", "/readyz").status == 200


class Node(Process, Client):
    """Keeps its port when it starts again."""

    def __init__(self, database, *options):
        super().__init__()
        self.command = [GOAPD, "serve", "--db", database, *options]
        self.port = 0

    def start(self):
        self.spawn([*self.command, "--port", str(self.port)], stdout=subprocess.PIPE, text=True)
        with self.process.stdout as output:
            line = output.readline()
        assert line.startswith("listening on "), self.log()
        self.port = int(line.rsplit(":", 1)[1])


class Balancer(Process, Client):
    def __init__(self, a, b):
        super().__init__()
        self.port = free_port()
        self.ports = {"FRONT": self.port, "NODE_A": a.port, "NODE_B": b.port}

    def start(self):
        os.chmod(self.folder, 0o755)
        config = shutil.copy(os.path.join(os.path.dirname(__file__), "haproxy.cfg"), self.folder)
        os.chmod(config, 0o644)
        addresses = {name: f"127.0.0.1:{port}" for name, port in self.ports.items()}
        self.spawn([find_program("haproxy", "/usr/sbin/haproxy"), "-db", "-n", "256", "-f", config],
                   env=addresses, **unprivileged())
        self.await_start(self.is_ready)
