#!/usr/bin/env python3
"""A day in a village: starts goapd, ticks four agents over HTTP, and prints what they do.

This is all that a game loop needs: say what time it is and what happened, and perform the actions
that come back in the trace.
"""

import datetime
import json
import os
import pathlib
import subprocess
import urllib.request
from typing import Any

HERE = pathlib.Path(__file__).resolve().parent
TICK = datetime.timedelta(minutes=15)
DAWN = datetime.datetime(2030, 6, 3, 6, tzinfo=datetime.timezone.utc)
MIDNIGHT = DAWN + datetime.timedelta(hours=18)

VILLAGERS: dict[str, dict[str, object]] = {
    "shepherd": {"workplace": "pasture", "coins": 1, "neighbours": ["miller", "smith"]},
    "miller": {"workplace": "mill", "coins": 6, "hunger": 0.7, "neighbours": ["shepherd"]},
    "smith": {"workplace": "forge", "coins": 0, "hunger": 0.1, "neighbours": ["weaver"]},
    "weaver": {"workplace": "loom", "coins": 2, "hunger": 0.5, "neighbours": ["smith"]},
}
HAPPENINGS = {("11:00", "shepherd"): [{"type": "wolf.seen"}]}


def call(server: str, method: str, path: str, body: object) -> Any:
    request = urllib.request.Request(server + path, json.dumps(body).encode(), method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
        return json.load(response)


def live_a_day(server: str) -> None:
    for seed, (name, state) in enumerate(VILLAGERS.items()):
        world = state | {"name": name}
        call(server, "PUT", f"/v1/agents/{name}", {"document": "villager", "world_state": world, "seed": seed})

    now = DAWN
    while now < MIDNIGHT:
        clock = now.strftime("%H:%M")
        ticks = [{"agent": name, "now": now.isoformat(), "events": HAPPENINGS.get((clock, name))} for name in VILLAGERS]
        for result in call(server, "POST", "/v1/ticks", {"ticks": ticks})["results"]:
            for entry in result["trace"]:
                if entry["type"] == "action":
                    print(f"{clock}  The {result['id']} {entry['params']['value']}.")
                elif entry["type"] == "error":
                    print(f"{clock}  The {result['id']} is stuck: {entry['message']}")
        now += TICK


def main() -> None:
    goapd = os.environ.get("GOAPD", "build/goapd")
    command = [goapd, "serve", "--port", "0", "--db", ":memory:", "--load", str(HERE), "--log-level", "error"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            live_a_day(process.stdout.readline().split()[-1])
        finally:
            process.terminate()


if __name__ == "__main__":
    main()
