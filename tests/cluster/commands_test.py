"""The command line: moving from SQLite, and URLs that are wrong."""

import os
import sqlite3
import subprocess
import tempfile

from servers import GOAPD, free_port
from world import WorldTest, answer, bump, errand, messages, planned_cost


class CommandTest(WorldTest):
    def setUp(self):
        super().setUp()
        self.folder = self.servers.enter_context(tempfile.TemporaryDirectory())
        self.file = os.path.join(self.folder, "goapd.db")

    def goapd(self, *arguments, status, binary=GOAPD):
        done = subprocess.run([binary, *arguments], cwd=self.folder, text=True, timeout=60,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, status, done.stdout)
        self.assertNotIn(self.postgres.password, done.stdout)
        return done.stdout

    def migrate(self, status):
        return self.goapd("migrate", "--from", self.file, "--to", self.url, status=status)


class Migrating(CommandTest):
    def test_everything_moves_and_goes_on_from_where_it_was(self):
        old = self.start_node(self.file)
        self.put_agents(old, ["ada", "Bo"])
        old.ok("POST", "/v1/bundles", {"files": {"errand.yml": errand(1), "empty.txt": ""}})
        run = old.ok("POST", "/v1/runs", {"document": "errand"})
        old.ok("POST", "/v1/documents", errand(2) + "# café")
        tick = ("POST", "/v1/agents/ada/tick", bump("first", friend="Bo"))
        ticked = old.ok(*tick, key="once")
        paths = ["documents", "documents/errand/revisions", "documents/errand/source", "goals",
                 "actions", "runs", f"runs/{run['id']}", f"runs/{run['id']}/trace", "agents",
                 "agents/ada", "agents/ada/trace"]
        before = [old.call("GET", f"/v1/{path}") for path in paths]
        self.assertEqual({reply.status for reply in before}, {200})
        self.assertIn("stop its server first", self.migrate(status=1))
        old.stop()

        self.assertRegex(self.migrate(status=0), r"\b2 agents\n")
        new = self.start_node()
        self.assertEqual([new.call("GET", f"/v1/{path}") for path in paths], before)
        self.assertEqual(messages(new.ok(*answer(run))["trace"]), ["version 1"])
        self.assertEqual(new.ok(*tick, key="once"), ticked)
        self.assertEqual(new.ok("POST", "/v1/agents/Bo/tick", {})["world_state"]["letters"], 1)
        self.assertEqual(new.ok("POST", "/v1/documents", errand(3))["revision"], 3)
        self.assertIn("new, empty database", self.migrate(status=1))
        self.assertEqual(planned_cost(new), 3)

    def test_a_copy_that_fails_leaves_the_target_empty(self):
        old = self.start_node(self.file)
        self.put_agents(old, ["ada"])
        old.stop()
        source = sqlite3.connect(self.file, isolation_level=None)
        source.execute("UPDATE agents SET revision = 9")
        source.close()
        self.assertIn("foreign key", self.migrate(status=1))
        self.assertEqual(self.query("SELECT count(*) FROM goapd.documents"), "0")

    def test_a_missing_source_is_not_created(self):
        self.assertIn("cannot be opened", self.migrate(status=1))
        self.assertEqual(os.listdir(self.folder), [])


class Locations(CommandTest):
    def test_no_complaint_holds_the_password(self):
        here, nobody = f"127.0.0.1:{self.postgres.port}", f"127.0.0.1:{free_port()}"
        self.start_node(self.file).stop()
        for url, complaint in [
            (f"postgres://goapd:hush@{here}/world", "password authentication failed"),
            (f"postgres://goapd@{here}/world?password=hush", "password authentication failed"),
            (f"postgres://goapd:hush@{nobody}/world", f"{nobody}/world: the database cannot be"),
            (self.postgres.url("nowhere"), 'database "nowhere" does not exist'),
            (f"postgres://goapd:hush%zz@{here}/world", "%25"),
            (f"postgres://goapd:hush@{here}/world?sslmod=require", "names of its parameters"),
            (f"postgres://goapd:a@hush@{here}/world", "%40"),
            (f"postgres://goapd:hush/hush@{here}/world", "%2F"),
            (f"postgres://{here}?password=hush@hush", "%40"),
            (f"postgress://goapd:hush@{here}/world", "a URL such as"),
            (f"postgres:/goapd:hush@{here}/world", "a URL such as"),
            ("host=127.0.0.1 password=hush", "a URL such as"),
        ]:
            for command in (["serve", "--port", "0", "--db"], ["migrate", "--to"]):
                with self.subTest(url=url, command=command):
                    output = self.goapd(*command, url, status=1)
                    self.assertIn(complaint, output)
                    self.assertNotIn("hush", output)
        self.assertIn("pg_dump", self.goapd("backup", "copy.db", "--db", self.url, status=1))
        self.assertIn("SQLite", self.goapd("migrate", "--from", self.url, "--to", "x", status=1))
        self.assertIn("too many", self.goapd("serve", self.url, status=2))
        self.assertEqual(os.listdir(self.folder), ["goapd.db"])

    def test_a_database_that_cannot_hold_unicode_is_refused(self):
        latin = self.postgres.create_database("TEMPLATE template0 ENCODING LATIN1")
        output = self.goapd("serve", "--port", "0", "--db", self.postgres.url(latin), status=1)
        self.assertIn("ENCODING UTF8", output)

    def test_another_programs_tables_are_left_alone(self):
        self.query("CREATE TABLE public.migrations AS SELECT 99 AS number")
        self.assertTrue(self.start_node().is_ready())
        self.assertEqual(self.query("SELECT * FROM public.migrations"), "99")

    def test_a_build_without_libpq_says_so(self):
        binary = f"{GOAPD}-without-libpq"
        self.assertNotIn(b"libpq", subprocess.check_output(["ldd", binary]))
        self.assertIn("built without PostgreSQL",
                      self.goapd("serve", "--port", "0", "--db", self.url, status=1, binary=binary))
