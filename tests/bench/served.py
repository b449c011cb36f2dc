"""A goapd on loopback with a database of its own, for the scripts that go through HTTP."""

import contextlib
import http.client
import json
import os
import pathlib
import subprocess
import tempfile
import time
from typing import Any, Iterator


class Served:
    def __init__(self, pid: int, port: int, database: str) -> None:
        self.pid = pid
        self.port = port
        self.database = database

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)

    def timed(self, method: str, path: str, body: object = None) -> tuple[float, Any]:
        """The seconds from sending the request to having read its reply, and the reply."""
        data = body.encode() if isinstance(body, str) else json.dumps(body).encode()
        with contextlib.closing(self.connect()) as connection:
            began = time.perf_counter()
            raw = exchange(connection, method, path, None if body is None else data)
            return time.perf_counter() - began, json.loads(raw)

    def call(self, method: str, path: str, body: object = None) -> Any:
        return self.timed(method, path, body)[1]

    def cpu_seconds(self) -> float:
        user, system = pathlib.Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def memory_mib(self, field: str) -> float:
        """A line of the process's status: VmRSS is its resident memory, and VmHWM the peak of that."""
        status = pathlib.Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024


def exchange(connection: http.client.HTTPConnection, method: str, path: str, data: bytes | None) -> bytes:
    connection.request(method, path, data)
    response = connection.getresponse()
    raw = response.read()
    if response.status >= 300:
        raise SystemExit(f"{method} {path} gave {response.status}: {raw[:500]!r}")
    return raw


@contextlib.contextmanager
def serve(*options: str) -> Iterator[Served]:
    with tempfile.TemporaryDirectory() as folder:
        database = f"{folder}/goapd.db"
        command = [os.environ.get("GOAPD", "build/goapd"), "serve", "--port", "0", "--db", database]
        with subprocess.Popen([*command, "--log-level", "error", *options], stdout=subprocess.PIPE) as process:
            try:
                assert process.stdout
                yield Served(process.pid, int(process.stdout.readline().rsplit(b":", 1)[1]), database)
            finally:
                process.terminate()
