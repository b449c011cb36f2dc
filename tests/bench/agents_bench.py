#!/usr/bin/env python3
"""What agents and suspended runs cost: ticks beside bare plans, and memory beside the number of runs."""

import concurrent.futures
import contextlib
import json
import random
import statistics
import time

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


def compare_ticks_with_plans(server: Served) -> None:
    """Each tick is given its state again, so it plans what the batch does, and then executes and stores it."""
    draw = random.Random(1)
    states = [villager(draw) for _ in range(AGENTS)]
    village = {"document": "village", "options": {"timeout_ms": 60_000}}
    send_all(server, "PUT", [(f"/v1/agents/v{i:05}", village) for i in range(AGENTS)])
    plans = {"requests": [village | {"world_state": state} for state in states]}
    ticks = {"ticks": [{"agent": f"v{i:05}", "world_state": state} for i, state in enumerate(states)]}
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
    print(f"\n{AGENTS:,} village states a request, per second (median of {ROUNDS})\n")
    print("| /v1/plans/batch | /v1/ticks | Ratio |\n|--:|--:|--:|")
    print(f"| {plan_rate:,.0f} | {tick_rate:,.0f} | {tick_rate / plan_rate:.2f} |")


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
