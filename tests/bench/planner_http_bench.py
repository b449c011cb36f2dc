#!/usr/bin/env python3
"""POST /v1/plans under wrk with each game's 100 requests in turn, beside /healthz."""
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import urllib.request
from pathlib import Path
from typing import Any

GAMES = ("soldier", "village", "crafting")
ROUNDS = 3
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


def upload(url: str, name: str, game: dict[str, Any]) -> None:
    document = {
        "version": "2.0",
        "metadata": {"id": name},
        "goals": game["goals"],
        "flows": {flow: {"goap": goap} for flow, goap in game["actions"].items()},
    }
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.open(f"{url}/v1/documents", json.dumps(document, indent=1).encode()).close()


def prepare(url: str, name: str, folder: Path) -> list[str]:
    """Uploads the game, and returns the arguments with which wrk sends its requests."""
    game = json.loads((Path(__file__).parent / "planning" / f"{name}.json").read_text())
    upload(url, name, game)
    bodies = (
        {
            "document": name,
            "goal": case["goal"],
            "world_state": dict(zip(game["keys"], case["start"])),
        }
        for case in game["requests"]
    )
    (folder / name).write_text("".join(json.dumps(body) + "\n" for body in bodies))
    (folder / "plans.lua").write_text(SCRIPT)
    return ["--script", str(folder / "plans.lua"), url, "--", str(folder / name)]


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def run_load(pid: int, arguments: list[str]) -> tuple[float, float]:
    """Returns the requests per second, and the server's CPU microseconds for each."""
    before = cpu_seconds(pid)
    report = subprocess.run(["wrk", *LOAD, *arguments], check=True, capture_output=True, text=True)
    found = re.search(r"(\d+) requests in .*Requests/sec:\s+([\d.]+)", report.stdout, re.S)
    if not found or "Non-2xx" in report.stdout:
        raise SystemExit(f"requests failed:\n{report.stdout}")
    return float(found[2]), (cpu_seconds(pid) - before) * 1e6 / int(found[1])


def measure(pid: int, url: str, folder: Path) -> None:
    loads = {"/healthz": [f"{url}/healthz"]} | {name: prepare(url, name, folder) for name in GAMES}
    rounds = [{name: run_load(pid, loads[name]) for name in loads} for _ in range(ROUNDS)]
    rates = {name: statistics.median(figures[name][0] for figures in rounds) for name in loads}
    print(f"\nPlans over HTTP: wrk {' '.join(LOAD)}, median of {ROUNDS}.\n")
    print(f"{'load':<10} {'requests/s':>10} {'of /healthz':>12} {'server CPU us':>14}")
    for name, rate in rates.items():
        cpu = statistics.median(figures[name][1] for figures in rounds)
        print(f"{name:<10} {rate:>10.0f} {rate / rates['/healthz']:>12.0%} {cpu:>14.0f}")


def main() -> None:
    if not shutil.which("wrk"):
        print("\nPlans over HTTP: not measured, because wrk is not installed.")
        return
    with tempfile.TemporaryDirectory() as folder:
        binary = os.environ.get("GOAPD", "build/goapd")
        command = [binary, "serve", "--port", "0", "--db", f"{folder}/bench.db"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                assert server.stdout
                measure(server.pid, server.stdout.readline().split()[-1], Path(folder))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
