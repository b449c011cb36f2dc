"""The database, the network and the nodes fail, and nothing acknowledged is lost or repeated."""

import concurrent.futures
import itertools
import signal
import subprocess
import threading

from servers import Balancer, Postgres, Standby, eventually
from world import WorldTest, answer, bump, errand, messages, planned_cost, together, whole_trace

AWAY = (503, "store_unavailable")


class Outages(WorldTest):
    def stop_database(self, how):
        self.postgres.stop(how)
        self.addCleanup(lambda: self.postgres.process or self.postgres.start())

    def test_plans_go_on_while_the_database_is_away(self):
        a, b = self.start_node(), self.start_node()
        front = self.servers.enter_context(Balancer(a, b))
        self.put_agents(a, ["ada"])
        a.ok("POST", "/v1/documents", errand(1))
        self.assertEqual(planned_cost(b), 1)
        self.stop_database(signal.SIGINT)
        eventually(lambda: "backend 'ready' has no server" in front.log(), "HAProxy notices")
        for request in [("GET", "/readyz"), ("POST", "/v1/documents", errand(2)),
                        ("POST", "/v1/runs", {"document": "errand"}),
                        ("POST", "/v1/agents/ada/tick", bump()),
                        ("POST", "/v1/ticks", {"ticks": [{"agent": "ada"}]}),
                        ("POST", "/v1/plans", {"document": "unheard_of"})]:
            reply = front.call(*request)
            self.assertEqual(reply.problem, AWAY, request)
            self.assertNotIn(self.postgres.password, reply.text)
        self.assertEqual([planned_cost(node) for node in (a, b, front)], [1, 1, 1])

        self.postgres.start()
        eventually(lambda: a.is_ready() and b.is_ready(), "the nodes recover")
        self.assertEqual(front.ok("POST", "/v1/agents/ada/tick", bump())["world_state"]["bumps"], 1)
        a.ok("POST", "/v1/documents", errand(2))
        eventually(lambda: planned_cost(b) == 2, "news travels again")

    def test_nodes_follow_a_promoted_standby(self):
        primary = self.servers.enter_context(Postgres(fsync="off", synchronous_commit="off"))
        standby = self.servers.enter_context(Standby(primary))
        primary.query("postgres", "ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.query("postgres", "SELECT pg_reload_conf()")
        eventually(lambda: primary.query("postgres", "SELECT sync_state FROM pg_stat_replication")
                   == "sync", "the standby is synchronous")
        url = f"{standby.server_url()},127.0.0.1:{primary.port}/postgres"
        a, b = self.start_node(url), self.start_node(url)
        self.put_agents(a, ["ada"])
        b.ok("POST", "/v1/documents", errand(1))
        for _ in range(20):
            a.ok("POST", "/v1/agents/ada/tick", bump())
        primary.stop(signal.SIGQUIT)
        self.assertEqual(a.call("POST", "/v1/agents/ada/tick", bump()).status, 503)

        standby.query("postgres", "SELECT pg_promote()")
        eventually(lambda: a.is_ready() and b.is_ready(), "the nodes find the new primary")
        self.assertEqual(b.ok("POST", "/v1/agents/ada/tick", bump())["world_state"]["bumps"], 21)
        a.ok("POST", "/v1/documents", errand(2))
        eventually(lambda: planned_cost(b) == 2, "news travels again")

    def test_a_row_that_stays_locked_fails_only_its_own_requests(self):
        node = self.start_node()
        self.put_agents(node, ["ada", "bo"])
        with subprocess.Popen([f"{self.postgres.programs}/psql", "-XqAt", self.url], text=True,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            print("BEGIN; SELECT id FROM goapd.agents WHERE id = 'ada' FOR UPDATE;",
                  file=holder.stdin, flush=True)
            self.assertEqual(holder.stdout.readline(), "ada\n")
            stuck, free = together(lambda path: node.call("POST", path, bump()),
                                   ["/v1/agents/ada/tick", "/v1/agents/bo/tick"])
        self.assertEqual((stuck.problem, free.status), ((503, "store_busy"), 200))
        self.assertEqual(node.ok("POST", "/v1/agents/ada/tick", bump())["world_state"]["bumps"], 1)

    def test_connections_that_died_while_idle_cost_no_request(self):
        node = self.start_node()
        together(lambda _: node.ok("GET", "/v1/documents"), range(12))
        self.query("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
                   f"WHERE datname = '{self.database}' AND application_name = 'goapd'")
        self.assertEqual(together(lambda _: node.is_ready(), range(12)), [True] * 12)

    def test_requests_do_not_pile_up_behind_a_silent_database(self):
        node, relay = self.start_relayed_node()
        node.ok("POST", "/v1/documents", errand(1))
        relay.is_silent = True
        self.assertEqual(node.call("GET", "/readyz").problem, AWAY)
        connections = len(relay.links)
        replies = together(lambda _: node.call("POST", "/v1/runs", {"document": "errand"}),
                           range(40))
        self.assertEqual({reply.problem for reply in replies}, {AWAY})
        self.assertLess(len(relay.links) - connections, 8)
        self.assertEqual(planned_cost(node), 1)
        relay.is_silent = False
        eventually(node.is_ready, "the node recovers")

    def test_a_commit_without_an_answer_is_neither_acknowledged_nor_repeated(self):
        node, relay = self.start_relayed_node()
        self.put_agents(node, ["ada"])
        for before, arrives in enumerate([True, False]):
            key = f"key-{before}"
            relay.cut_at_commit(f"tag-{before}", arrives)
            tick = ("POST", "/v1/agents/ada/tick", bump(f"tag-{before}"))
            self.assertEqual(node.call(*tick, key=key).problem, (503, "commit_unknown"))
            self.assertEqual(self.state_of(node, "ada")["bumps"], before + arrives)
            self.assertEqual(node.ok(*tick, key=key)["world_state"]["bumps"], before + 1)
            self.assertEqual(self.state_of(node, "ada")["bumps"], before + 1)

    def test_an_upload_without_an_answer_still_reaches_its_own_node(self):
        node, relay = self.start_relayed_node()
        node.ok("POST", "/v1/documents", errand(1))
        relay.cut_at_commit("version 2", arrives=True)
        self.assertEqual(node.call("POST", "/v1/documents", errand(2)).problem,
                         (503, "commit_unknown"))
        eventually(lambda: planned_cost(node) == 2, "the node finds its upload")


class Load:
    """Clients that repeat each request, under one key, until it is acknowledged."""

    def __init__(self, front):
        self.front = front
        self.is_over = threading.Event()
        self.acknowledged = []
        self.failures = []

    def send(self, method, path, body, key):
        def attempt():
            reply = self.front.call(method, path, body, key)
            if reply.status // 100 == 2:
                return reply
            assert reply.status in (0, 502, 503), reply
            self.failures.append(reply.status)
            return None

        reply = eventually(attempt, "a request is acknowledged")
        self.acknowledged.append(key)
        return reply.json

    def tags(self, client):
        names = (f"{client}-{i}" for i in itertools.count())
        return itertools.takewhile(lambda _: not self.is_over.is_set(), names)

    def tick(self, client, agents):
        """Returns the agents, and the tags that each of them has been sent."""
        sent = []
        for tag in self.tags(client):
            ticks = [{"agent": agent, **bump(tag, friend="postbox")} for agent in agents]
            results = self.send("POST", "/v1/ticks", {"ticks": ticks}, tag)["results"]
            assert all(messages(result["trace"]) == [tag] for result in results), results
            sent.append(tag)
        return agents, sent

    def converse(self, client):
        """Returns a run's id, and the answers that it has been sent."""
        run, sent = self.send("POST", "/v1/runs", {"document": "counter"}, client), []
        for tag in self.tags(client):
            run = self.send(*answer(run, tag), tag)
            sent.append(tag)
        return run["id"], sent

    def await_progress(self):
        wanted = len(self.acknowledged) + 100
        eventually(lambda: len(self.acknowledged) >= wanted, "the load makes progress")


class UnderLoad(WorldTest):
    def cause_faults(self, load, nodes):
        for node, how in zip(nodes * 2, [signal.SIGQUIT, signal.SIGINT] * 2):
            load.await_progress()
            node.stop(signal.SIGKILL)
            load.await_progress()
            node.start()
            load.await_progress()
            self.postgres.stop(how)  # A crash, or a shutdown.
            self.postgres.start()
        load.await_progress()

    def test_nothing_acknowledged_is_lost_or_applied_twice(self):
        nodes = [self.start_node(), self.start_node()]
        front = self.servers.enter_context(Balancer(*nodes))
        agents = [f"agent{i}" for i in range(8)]
        self.put_agents(front, [*agents, "postbox"])
        load = Load(front)
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            shares = [agents[:3], agents[4:1:-1], agents[4:7], agents[7:]]
            ticking = [pool.submit(load.tick, f"t{i}", share) for i, share in enumerate(shares)]
            talking = [pool.submit(load.converse, f"r{i}") for i in range(4)]
            try:
                self.cause_faults(load, nodes)
            finally:
                load.is_over.set()
        ticked = [client.result() for client in ticking]
        eventually(lambda: all(node.is_ready() for node in nodes), "both nodes are ready")

        for agent in agents:
            sent = [tag for share, tags in ticked if agent in share for tag in tags]
            self.assertCountEqual(messages(whole_trace(front, f"agents/{agent}")), sent)
            self.assertEqual(self.state_of(front, agent)["bumps"], len(sent))
        for run, sent in (client.result() for client in talking):
            self.assertEqual(messages(whole_trace(front, f"runs/{run}")), sent)
        self.assertEqual(len(front.ok("GET", "/v1/runs")["items"]), len(talking))
        while self.query("SELECT count(*) FROM goapd.letters") != "0":
            front.ok("POST", "/v1/agents/postbox/tick", {})
        self.assertEqual(self.state_of(front, "postbox")["letters"],
                         sum(len(share) * len(tags) for share, tags in ticked))
        self.assertIn(503, load.failures)
        print(f"{len(load.acknowledged)} requests acknowledged, {len(load.failures)} tries failed",
              end=" ... ", flush=True)
