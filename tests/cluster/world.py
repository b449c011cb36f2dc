"""What the cluster's tests share: a fresh database for each, and documents that count."""

import concurrent.futures
import contextlib
import threading
import unittest

from relay import Relay
from servers import Node, eventually

# Each `bump` is counted, and passed on as a letter if it names a friend.
COUNTER = """
version: "2.0"
metadata: { id: counter }
context:
  variables: { bumps: 0, letters: 0 }
events:
  - { pattern: bump, handler: bump }
  - { pattern: hello, handler: hello }
flows:
  bump:
    - increment: bumps
    - log: "${event.tag}"
    - if:
        condition: "${event.friend != null}"
        then: [{ publish: { topic: hello, to: "${event.friend}" } }]
  hello:
    - increment: letters
  start:
    - ask: { result_variable: answer }
    - increment: bumps
    - log: "${answer}"
    - goto: start
"""


def errand(cost, name="errand"):
    """A document whose plans and runs tell which version of it they came from."""
    return f"""
version: "2.0"
metadata: {{ id: {name} }}
goals:
  done: {{ conditions: {{ done: true }} }}
flows:
  work:
    goap: {{ effects: {{ done: true }}, cost: {cost} }}
    actions: [{{ toil: {{ await: completion }} }}, {{ log: version {cost} }}]
"""


def planned_cost(node, name="errand", **members):
    """None if the node knows no such document."""
    reply = node.call("POST", "/v1/plans", {"document": name, **members})
    assert reply.status in (200, 404), reply
    return reply.json.get("cost")


def bump(tag="", friend=None):
    return {"events": [{"type": "bump", "tag": tag, "friend": friend}]}


def answer(run, result=None):
    """The request that answers a run's open wait."""
    return "POST", f"/v1/runs/{run['id']}/resume", {"wait": run["waiting"][0]["id"],
                                                    "result": result}


def messages(entries):
    return [entry["message"] for entry in entries if entry["type"] == "log"]


def whole_trace(node, owner):
    entries = []
    while page := node.ok("GET", f"/v1/{owner}/trace?after={len(entries)}")["items"]:
        entries += page
    assert [entry["seq"] for entry in entries] == list(range(1, len(entries) + 1))
    return entries


def clone_agent(postgres, database, original, count):
    """Far quicker than a request for each. Returns the names."""
    postgres.query(database, "INSERT INTO goapd.agents SELECT clone.* FROM goapd.agents a, "
                   f"generate_series(1, {count}) n, jsonb_populate_record(a, jsonb_build_object("
                   f"'id', 'clone' || n)) clone WHERE a.id = '{original}'")
    return [f"clone{n}" for n in range(1, count + 1)]


def together(work, items):
    """Calls `work` on each item, all starting at once."""
    items = list(items)
    barrier = threading.Barrier(len(items))

    def start(item):
        barrier.wait()
        return work(item)

    with concurrent.futures.ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(start, items))


class WorldTest(unittest.TestCase):
    postgres = None  # Set by run.py.

    def setUp(self):
        self.database = self.postgres.create_database()
        self.url = self.postgres.url(self.database)
        self.servers = contextlib.ExitStack()
        self.addCleanup(self.servers.close)

    def start_node(self, url=None, *options):
        node = self.servers.enter_context(Node(url or self.url, *options))
        self.servers.callback(self.check_ending, node)
        return node

    def check_ending(self, node):
        self.assertIn(node.stop(), (0, None), node.log()[-2000:])
        self.assertNotIn(self.postgres.password, node.log())

    def start_relayed_node(self):
        """Returns once it is listening for news, and has caught up."""
        relay = self.servers.enter_context(Relay(self.postgres.port))
        node = self.start_node(self.postgres.url(self.database, relay.port))
        eventually(lambda: relay.has_caught_up, "the node catches up")
        return node, relay

    def query(self, sql):
        return self.postgres.query(self.database, sql)

    def put_agents(self, node, names):
        node.ok("POST", "/v1/documents", COUNTER)
        for name in names:
            node.ok("PUT", f"/v1/agents/{name}", {"document": "counter"})

    def state_of(self, node, agent):
        return node.ok("GET", f"/v1/agents/{agent}")["world_state"]
