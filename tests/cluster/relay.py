"""A stretch of network between a node and its PostgreSQL, which a test can watch and break."""

import contextlib
import select
import socket
import threading

SYNC = b"S\0\0\0\4"
COMMIT = b"COMMIT\0"
LISTEN = b"LISTEN "
END_OF_READ = b"ROLLBACK\0"


class Relay(contextlib.AbstractContextManager):
    def __init__(self, target_port):
        self.target = ("127.0.0.1", target_port)
        self.server = socket.create_server(("127.0.0.1", 0))
        self.port = self.server.getsockname()[1]
        self.links = []
        self.round_trips = 0  # Not counting the listener's.
        self.is_silent = False  # Everything is swallowed, as by a network that has split.
        self.withholds_news = False
        self.doomed = None
        self.has_listened = False
        self.has_caught_up = False  # The node has read the store since it began to listen.
        threading.Thread(target=self.accept, daemon=True).start()

    def __exit__(self, *_):
        self.server.shutdown(socket.SHUT_RDWR)
        self.server.close()
        self.cut()

    def cut(self):
        for link in list(self.links):
            with contextlib.suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)

    def cut_at_commit(self, marker, arrives):
        """Breaks the transaction that carries `marker`, just after its COMMIT or just before."""
        self.doomed = (marker.encode(), arrives)

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                node, _ = self.server.accept()
                self.links.append(node)
                threading.Thread(target=self.serve, args=[node], daemon=True).start()

    def serve(self, node):
        with contextlib.suppress(OSError), node, socket.create_connection(self.target) as database:
            for end in (node, database):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.carry(node, database)

    def carry(self, node, database):
        is_listener = is_marked = False
        while True:
            source = select.select([database, node], [], [])[0][0]
            if not (data := source.recv(1 << 16)):
                return
            if self.is_silent or (is_listener and self.withholds_news and data[:1] == b"A"):
                continue
            if source is database:
                node.sendall(data)
                continue
            is_listener |= LISTEN in data
            self.has_listened |= is_listener
            self.has_caught_up |= self.has_listened and END_OF_READ in data
            is_marked |= bool(self.doomed) and self.doomed[0] in data
            self.round_trips += 0 if is_listener else data.count(SYNC)
            if is_marked and self.doomed and COMMIT in data:
                (_, arrives), self.doomed = self.doomed, None
                if arrives:
                    database.sendall(data)
                    database.recv(1 << 16)
                return
            database.sendall(data)
