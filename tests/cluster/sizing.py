"""Measures what each operation costs one node and its PostgreSQL: CPU time, log and table bytes.

None of these is a wall-clock rate, so other work on the machine matters little. Each measurement
starts after a checkpoint and ends with a vacuum and another, so it pays for its own upkeep.
"""

import contextlib
import json
import os
import random
import time
from pathlib import Path

from servers import Node, Postgres
from world import clone_agent

AGENTS = 20_000
BATCH = 1_000
ROUNDS = 3  # Ticks of each agent between two checkpoints.
SINGLES = 4_000
PLANS = 40_000

CONTENT = {"hunger": 0.1, "energy": 0.9, "mood": 0.9, "gold": 40, "swords": 1, "location": "home"}


def cpu_seconds(pid):
    """Of a process and all its children, living or not."""
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        ticks = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:15]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + sum(map(cpu_seconds, children))
    return 0


class Bench:
    def __init__(self, postgres, database, node):
        self.postgres, self.database, self.node = postgres, database, node
        self.connection = node.connect()
        self.random = random.Random(1)
        self.other_node_seconds = 0

    def query(self, sql):
        return self.postgres.query(self.database, sql)

    def post(self, path, body, key=None):
        self.connection.request("POST", path, json.dumps(body).encode(),
                                {"Idempotency-Key": key} if key else {})
        response = self.connection.getresponse()
        reply = json.load(response)
        assert response.status // 100 == 2, reply
        return reply

    def counters(self):
        """The seconds of the node and of PostgreSQL, and the bytes of the log and of the tables."""
        self.query("VACUUM goapd.agents, goapd.traces, goapd.runs, goapd.receipts")
        self.query("CHECKPOINT")
        sizes = self.query("SELECT pg_current_wal_lsn() - '0/0', "
                           "pg_database_size(current_database())")
        return [cpu_seconds(self.node.process.pid) + self.other_node_seconds,
                cpu_seconds(self.postgres.process.pid), *map(int, sizes.split("|"))]

    def measure(self, name, work):
        """`work` returns how many operations it did. What counting itself costs is taken off."""
        self.counters()
        earlier, before = self.counters(), self.counters()
        self.connection.close()
        count = work()
        node, database, log, tables = (max(0, (c - b) - (b - a)) / count
                                       for a, b, c in zip(earlier, before, self.counters()))
        print(f"{name:<40}{node * 1e6:>9.0f}{database * 1e6:>15.0f}{log:>11.0f}{tables:>13.0f}",
              flush=True)

    def hungry(self):
        return {**CONTENT, "hunger": self.random.randint(60, 100) / 100,
                "gold": self.random.randint(40, 90)}

    def plan(self):
        for _ in range(PLANS):
            reply = self.post("/v1/plans", {"document": "village", "world_state": self.hungry()})
            assert reply["status"] == "found"
        return PLANS

    def tick_in_batches(self, names, works, has_key=False):
        for _ in range(ROUNDS):
            order = self.random.sample(names, len(names))
            for first in range(0, len(order), BATCH):
                ticks = [{"agent": name, "world_state": self.hungry() if works else {}}
                         for name in order[first:first + BATCH]]
                key = has_key and str(self.random.random())
                results = self.post("/v1/ticks", {"ticks": ticks}, key)["results"]
                assert all(bool(result["trace"]) == works for result in results)
        return ROUNDS * len(names)

    def tick_singly(self, names):
        for name in names * ROUNDS:
            assert self.post(f"/v1/agents/{name}/tick", {"world_state": self.hungry()})["trace"]
        return ROUNDS * len(names)

    def converse(self):
        for _ in range(SINGLES // 2):
            run = self.post("/v1/runs", {"document": "haggle"})
            offer = {"wait": run["waiting"][0]["id"], "choice": 1}
            self.post(f"/v1/runs/{run['id']}/resume", offer)
        return SINGLES

    def expire_traces(self):
        """By a second node that keeps nothing."""
        count = int(self.query("SELECT count(*) FROM goapd.traces WHERE written_at > 0"))
        with Node(self.postgres.url(self.database), "--keep-runs", "1s") as other:
            while self.query("SELECT min(written_at) FROM goapd.traces"):
                time.sleep(1)
            self.other_node_seconds += cpu_seconds(other.process.pid)
        return count


def run(bench):
    bench.node.ok("PUT", "/v1/agents/first", {"document": "village", "world_state": CONTENT})
    bench.post("/v1/agents/first/tick", {})
    names = clone_agent(bench.postgres, bench.database, "first", AGENTS)
    print(f"{'For each':<40} node, µs PostgreSQL, µs  log bytes  table bytes")
    bench.measure("plan, a request each", bench.plan)
    bench.measure("quiet tick, in batches", lambda: bench.tick_in_batches(names, works=False))
    bench.measure("working tick, in batches", lambda: bench.tick_in_batches(names, works=True))
    bench.measure("working tick, in batches with a key",
                  lambda: bench.tick_in_batches(names, works=True, has_key=True))
    bench.measure("working tick, a request each",
                  lambda: bench.tick_singly(names[:SINGLES // ROUNDS]))
    bench.measure("start or resume of a run", bench.converse)
    bench.measure("expiry of a tick's trace", bench.expire_traces)
    agent_bytes = int(bench.query("SELECT pg_total_relation_size('goapd.agents')")) // AGENTS
    print(f"An agent takes {agent_bytes} bytes, with its indexes and the room left by its updates.")


def main():
    settings = {"autovacuum": "off", "max_wal_size": "8GB", "checkpoint_timeout": "1h"}
    with Postgres(**settings) as postgres:
        database = postgres.create_database()
        with Node(postgres.url(database), "--load", os.path.abspath("examples"),
                  "--log-level", "warn") as node:
            run(Bench(postgres, database, node))


if __name__ == "__main__":
    main()
