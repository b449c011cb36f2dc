#!/usr/bin/env python3
"""What agents and suspended runs cost: ticks beside bare plans, and memory beside the number of runs."""

import concurrent.futures
import contextlib
import json
import random
import statistics
import time
from typing import Any

from games import upload_game
from served import Served, exchange, serve

AGENTS = 10_000
ROUNDS = 7
RUNS = 100_000
CONNECTIONS = 16


def villager(draw: random.Random) -> dict[str, object]:
    state: dict[str, object] = {"location": draw.choice(["home", "market", "tavern", "forest", "mine", "forge"])}
    state |= {need: round(draw.random(), 2) for need in ("hunger", "energy", "mood")}
    state |= {good: draw.randint(0, most) for good, most in (("gold", 25), ("bread", 1), ("wood", 3), ("ore", 2))}
    return state | {"swords": 0} | {fact: draw.random() < 0.3 for fact in ("has_axe", "has_pick", "forge_lit")}


def send_all(server: Served, method: str, requests: list[tuple[str, object]]) -> None:
    def send_share(first: int) -> None:
        with contextlib.closing(server.connect()) as connection:
            for path, body in requests[first::CONNECTIONS]:
                exchange(connection, method, path, json.dumps(body).encode())

    with concurrent.futures.ThreadPoolExecutor(CONNECTIONS) as pool:
        list(pool.map(send_share, range(CONNECTIONS)))


def compare(server: Served, title: str, requests: list[dict[str, Any]]) -> None:
    """Each tick is given its state again, so it plans what the batch does, and then executes and stores it."""
    options = {"options": {"timeout_ms": 60_000}}
    agents = {f"{title}-{i:05}": request for i, request in enumerate(requests)}
    send_all(server, "PUT", [(f"/v1/agents/{id}", options | {"document": r["document"]}) for id, r in agents.items()])
    plans = {"requests": [request | options for request in requests]}
    ticks = {"ticks": [{"agent": id, "world_state": request["world_state"]} for id, request in agents.items()]}
    plan_rates, tick_rates = [], []
    for _ in range(ROUNDS):
        plan_seconds, planned = server.timed("POST", "/v1/plans/batch", plans)
        tick_seconds, ticked = server.timed("POST", "/v1/ticks", ticks)
        for plan, tick in zip(planned["results"], ticked["results"], strict=True):
            taken = [entry["flow"] for entry in tick["trace"] if entry["type"] == "step_finished"]
            if taken != [step["flow"] for step in plan["steps"]]:
                raise SystemExit(f"{tick['id']} took other steps than were planned: {taken}")
        plan_rates.append(AGENTS / plan_seconds)
        tick_rates.append(AGENTS / tick_seconds)
    plan_rate, tick_rate = statistics.median(plan_rates), statistics.median(tick_rates)
    steps = statistics.mean(len(plan["steps"]) for plan in planned["results"])
    print(f"| {title} | {steps:.1f} | {plan_rate:,.0f} | {tick_rate:,.0f} | {tick_rate / plan_rate:.2f} |")


def compare_ticks_with_plans(server: Served) -> None:
    print(f"\n{AGENTS:,} states a request, per second (median of {ROUNDS})\n")
    print("| Village | Mean steps | /v1/plans/batch | /v1/ticks | Ratio |\n|---|--:|--:|--:|--:|")
    game = upload_game(server, "village")
    compare(server, "game", game * (AGENTS // len(game)))
    draw = random.Random(1)
    compare(server, "example", [{"document": "village", "world_state": villager(draw)} for _ in range(AGENTS)])


def watch_memory(server: Served) -> None:
    print("\nResident memory with suspended runs\n\n| Runs | MiB | Created per second |\n|--:|--:|--:|")
    made = 0
    for total in (RUNS // 10, RUNS // 2, RUNS):
        began = time.perf_counter()
        send_all(server, "POST", [("/v1/runs", {"document": "haggle"})] * (total - made))
        rate = (total - made) / (time.perf_counter() - began)
        print(f"| {total:,} | {server.memory_mib('VmRSS'):.1f} | {rate:,.0f} |", flush=True)
        made = total
    if server.call("GET", "/v1/runs?limit=1")["items"][0]["status"] != "waiting":
        raise SystemExit("the runs did not suspend")


if __name__ == "__main__":
    for benchmark in (compare_ticks_with_plans, watch_memory):
        with serve("--load", "examples") as served:
            benchmark(served)
