#!/usr/bin/env python3
"""POST /v1/plans beside /healthz: their rates under wrk, and their latency beside long searches."""

import concurrent.futures
import json
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from games import upload_game
from served import Served, serve

GAMES = ("soldier", "village", "crafting")
ROUNDS = 5
LONG_SEARCHES = 8
LOAD = ("--threads", "1", "--connections", "32", "--duration", "2s")

SCRIPT = """
local requests, sent = {}, 0
function init(args)
  for body in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format("POST", "/v1/plans", nil, body)
  end
end
function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
"""

# No plan exists, since both numbers stay even, and nothing can prove it.
ENDLESS = """
version: "2.0"
metadata: { id: endless }
goals: { odd: { when: "${(a + b) % 2 == 1}" } }
flows:
  a: { goap: { effects: { a: "${a + 2}" } } }
  b: { goap: { effects: { b: "${b + 2}" } } }
"""


def prepare(server: Served, name: str, folder: Path) -> list[str]:
    """Uploads the game, and returns the arguments with which wrk sends its requests."""
    (folder / name).write_text("".join(json.dumps(body) + "\n" for body in upload_game(server, name)))
    (folder / "plans.lua").write_text(SCRIPT)
    return ["--script", str(folder / "plans.lua"), f"http://127.0.0.1:{server.port}", "--", str(folder / name)]


def run_load(server: Served, arguments: list[str]) -> tuple[float, float]:
    """Returns the requests per second, and the server's CPU microseconds for each."""
    before = server.cpu_seconds()
    report = subprocess.run(["wrk", *LOAD, *arguments], check=True, capture_output=True, text=True)
    found = re.search(r"(\d+) requests in .*Requests/sec:\s+([\d.]+)", report.stdout, re.S)
    if not found or "Non-2xx" in report.stdout:
        raise SystemExit(f"requests failed:\n{report.stdout}")
    return float(found[2]), (server.cpu_seconds() - before) * 1e6 / int(found[1])


def measure_rates(server: Served, folder: Path) -> None:
    loads = {"/healthz": [f"http://127.0.0.1:{server.port}/healthz"]}
    loads |= {name: prepare(server, name, folder) for name in GAMES}
    rounds = [{name: run_load(server, loads[name]) for name in loads} for _ in range(ROUNDS)]
    rates = {name: statistics.median(figures[name][0] for figures in rounds) for name in loads}
    print(f"\nPlans over HTTP: wrk {' '.join(LOAD)}, median of {ROUNDS}.\n")
    print(f"{'load':<10} {'requests/s':>10} {'of /healthz':>12} {'server CPU us':>14}")
    for name, rate in rates.items():
        cpu = statistics.median(figures[name][1] for figures in rounds)
        print(f"{name:<10} {rate:>10.0f} {rate / rates['/healthz']:>12.0%} {cpu:>14.0f}")


def measure_latency(server: Served) -> None:
    requests = upload_game(server, "soldier")
    server.call("POST", "/v1/documents", ENDLESS)
    endless = {"document": "endless", "options": {"timeout_ms": 10_000}}
    seconds: dict[str, list[float]] = {"/healthz": [], "soldier": []}
    with concurrent.futures.ThreadPoolExecutor(LONG_SEARCHES) as pool:
        searches = [pool.submit(server.timed, "POST", "/v1/plans", endless) for _ in range(LONG_SEARCHES)]
        while not any(search.done() for search in searches):
            request = requests[len(seconds["soldier"]) % len(requests)]
            seconds["/healthz"].append(server.timed("GET", "/healthz")[0])
            seconds["soldier"].append(server.timed("POST", "/v1/plans", request)[0])
            time.sleep(0.02)
    lasted = [search.result()[0] for search in searches]
    print(f"\nBeside {LONG_SEARCHES} searches that took {min(lasted):.2f} to {max(lasted):.2f} s of their 10.\n")
    print(f"{'request':<10} {'median ms':>10} {'worst ms':>10}")
    for name, times in seconds.items():
        print(f"{name:<10} {statistics.median(times) * 1e3:>10.1f} {max(times) * 1e3:>10.1f}")


if __name__ == "__main__":
    with serve() as served, tempfile.TemporaryDirectory() as scratch:
        if shutil.which("wrk"):
            measure_rates(served, Path(scratch))
        else:
            print("\nPlans over HTTP: not measured, because wrk is not installed.")
        measure_latency(served)
