"""Several nodes on a database that stays up."""

import contextlib

from servers import Node, eventually
from world import (COUNTER, WorldTest, answer, bump, clone_agent, errand, messages, planned_cost,
                   together, whole_trace)


class Documents(WorldTest):
    def test_nodes_that_start_together_migrate_once(self):
        nodes = [Node(self.url) for _ in range(6)]
        for node in nodes:
            self.servers.push(node)
        together(Node.start, nodes)
        self.assertTrue(all(node.is_ready() for node in nodes))
        self.assertEqual(self.query("SELECT count(*) FROM goapd.catalog"), "1")

    def test_changes_reach_the_other_node(self):
        a, b = self.start_node(), self.start_node()
        a.ok("POST", "/v1/documents", errand(1))
        self.assertEqual(planned_cost(b), 1)
        a.ok("POST", "/v1/documents", errand(2))
        eventually(lambda: planned_cost(b) == 2, "the new revision arrives")
        a.ok("DELETE", "/v1/documents/errand")
        eventually(lambda: planned_cost(b) is None, "the deletion arrives")

    def test_planning_needs_no_database(self):
        node, relay = self.start_relayed_node()
        node.ok("POST", "/v1/documents", errand(1))
        before = relay.round_trips
        self.assertEqual([planned_cost(node) for _ in range(200)], [1] * 200)
        self.assertLess(relay.round_trips - before, 10)  # It may still be hearing of its upload.

    def test_what_a_node_has_not_heard_of_is_read_through(self):
        (b, relay), a = self.start_relayed_node(), self.start_node()
        relay.withholds_news = True
        a.ok("POST", "/v1/documents", errand(1))
        self.assertEqual(planned_cost(b), 1)
        a.ok("POST", "/v1/documents", errand(2))
        self.assertEqual(planned_cost(b, revision=2), 2)
        self.assertEqual(planned_cost(b, revision=1), 1)

    def test_a_node_catches_up_after_losing_its_connection(self):
        a = self.start_node()
        for name in ("changed", "deleted", "recreated", "kept"):
            a.ok("POST", "/v1/documents", errand(1, name))
        a.ok("POST", "/v1/documents", errand(2, "recreated"))
        b, relay = self.start_relayed_node()
        self.assertEqual(planned_cost(b, "recreated", revision=1), 1)
        relay.is_silent = True
        a.ok("POST", "/v1/documents", errand(2, "changed"))
        a.ok("DELETE", "/v1/documents/deleted")
        a.ok("DELETE", "/v1/documents/recreated")
        a.ok("POST", "/v1/documents", errand(3, "recreated"))
        self.assertEqual(planned_cost(b, "recreated"), 2)
        relay.is_silent = False
        relay.cut()
        eventually(lambda: planned_cost(b, "changed") == 2, "the node catches up")
        self.assertEqual([planned_cost(b, name) for name in ("deleted", "recreated", "kept")],
                         [None, 3, 1])
        self.assertEqual(planned_cost(b, "recreated", revision=1), 3)
        self.assertIsNone(planned_cost(b, "recreated", revision=2))

    def test_a_deleted_document_never_stands_in_for_its_namesake(self):
        a = self.start_node()
        a.ok("POST", "/v1/documents", errand(1))
        b, relay = self.start_relayed_node()
        relay.withholds_news = True
        a.ok("DELETE", "/v1/documents/errand")
        a.ok("POST", "/v1/documents", errand(2))
        run = a.ok("POST", "/v1/runs", {"document": "errand"})
        self.assertEqual(planned_cost(b), 1)
        self.assertEqual(b.call("POST", "/v1/runs", {"document": "errand"}).status, 409)
        self.assertEqual(b.call("PUT", "/v1/agents/ada", {"document": "errand"}).status, 409)
        self.assertEqual(messages(b.ok(*answer(run))["trace"]), ["version 2"])

    def test_uploads_at_once_each_get_a_revision(self):
        nodes = [self.start_node(), self.start_node()]
        stored = together(lambda i: nodes[i % 2].ok("POST", "/v1/documents", errand(i)), range(8))
        revisions = [summary["revision"] for summary in stored]
        self.assertEqual(sorted(revisions), list(range(1, 9)))
        for node in nodes:
            eventually(lambda: planned_cost(node) == revisions.index(8), "the nodes agree")

    def test_a_document_is_deleted_or_put_to_use_but_never_both(self):
        a, b = self.start_node(), self.start_node()
        for i in range(40):
            name = f"errand{i}"
            b.ok("POST", "/v1/documents", errand(1, name))
            use = ("PUT", f"/v1/agents/{name}") if i % 2 else ("POST", "/v1/runs")
            deleted, used = together(lambda call: call[0].call(*call[1:]), [
                (a, "DELETE", f"/v1/documents/{name}"), (b, *use, {"document": name})])
            self.assertIn((deleted.status, used.status), [(204, 404), (204, 409), (409, 201)])


class RunsAndAgents(WorldTest):
    def test_of_resumes_at_once_exactly_one_applies(self):
        nodes = [self.start_node(), self.start_node()]
        nodes[0].ok("POST", "/v1/documents", COUNTER)
        run, winners = nodes[1].ok("POST", "/v1/runs", {"document": "counter"}), []
        for _ in range(20):
            replies = together(lambda i: nodes[i % 2].call(*answer(run, f"n{i}")), range(6))
            statuses = [reply.status for reply in replies]
            self.assertEqual(sorted(statuses), [200] + [409] * 5)
            winners.append(f"n{statuses.index(200)}")
            run = replies[statuses.index(200)].json
        self.assertEqual(messages(whole_trace(nodes[0], f"runs/{run['id']}")), winners)

    def test_twins_with_one_key_get_one_answer(self):
        nodes = [self.start_node(), self.start_node()]
        self.put_agents(nodes[0], ["ada"])
        for i in range(10):
            for request in [("/v1/agents/ada/tick", bump()), ("/v1/runs", {"document": "counter"})]:
                replies = together(lambda node: node.ok("POST", *request, key=f"k{i}"), nodes * 3)
                self.assertEqual(replies, replies[:1] * 6)
        self.assertEqual(self.state_of(nodes[1], "ada")["bumps"], 10)
        self.assertEqual(len(nodes[1].ok("GET", "/v1/runs")["items"]), 10)

    def test_batches_in_opposite_orders_neither_deadlock_nor_repeat(self):
        nodes = [self.start_node(), self.start_node()]
        names = [f"agent{i}" for i in range(30)]
        self.put_agents(nodes[0], names)
        ticks = [{"agent": name, **bump(friend=friend)} for name, friend in zip(names, names[::-1])]
        logged = len(self.postgres.log())
        for _ in range(10):
            together(lambda i: nodes[i % 2].ok("POST", "/v1/ticks", {"ticks": ticks[::(-1) ** i]}),
                     range(4))
        last = nodes[0].ok("POST", "/v1/ticks", {"ticks": [{"agent": name} for name in names]})
        self.assertEqual([result["world_state"] for result in last["results"]],
                         [{"bumps": 40, "letters": 40}] * 30)
        self.assertNotIn("deadlock", self.postgres.log()[logged:])

    def test_a_large_batch_takes_few_round_trips(self):
        node, relay = self.start_relayed_node()
        self.put_agents(node, ["first"])
        ticks = [{"agent": name, **bump()}
                 for name in clone_agent(self.postgres, self.database, "first", 10000)]
        before = relay.round_trips
        results = node.ok("POST", "/v1/ticks", {"ticks": ticks})["results"]
        self.assertEqual({result["world_state"]["bumps"] for result in results}, {1})
        self.assertLess(relay.round_trips - before, 300)
        self.assertEqual(self.query("SELECT count(*) FROM goapd.traces"), "10000")

    def test_a_stream_hears_of_ticks_on_another_node(self):
        a, b = self.start_node(), self.start_node()
        self.put_agents(a, ["ada"])
        crowd = [{"agent": name, **bump()}
                 for name in clone_agent(self.postgres, self.database, "ada", 2000)]
        with contextlib.closing(b.connect()) as connection:
            connection.request("GET", "/v1/agents/ada/trace?follow=true")
            stream = connection.getresponse()

            # Less than the stream's heartbeat, which would also find the entries.
            connection.sock.settimeout(10)
            for i in range(30):
                # Now and then, behind more owners than one notification holds.
                ticks = crowd * (i % 10 == 0) + [{"agent": "ada", **bump(f"tag{i}")}]
                a.ok("POST", "/v1/ticks", {"ticks": ticks})
                self.assertTrue(any(f'"tag{i}"'.encode() in line for line in stream))
            a.ok("DELETE", "/v1/agents/ada")
            self.assertNotIn(b"data:", stream.read())

    def test_requests_share_what_connections_the_server_allows(self):
        self.query("CREATE ROLE modest LOGIN CONNECTION LIMIT 3 "
                   f"PASSWORD '{self.postgres.password}';"
                   f"ALTER DATABASE {self.database} OWNER TO modest")
        node = self.start_node(self.url.replace("//goapd:", "//modest:"))
        names = [f"agent{i}" for i in range(24)]
        self.put_agents(node, names)
        for i in range(1, 6):
            ticked = together(lambda name: node.ok("POST", f"/v1/agents/{name}/tick", bump()),
                              names)
            self.assertEqual({reply["world_state"]["bumps"] for reply in ticked}, {i})
