#!/usr/bin/env python3
"""Time and peak memory at ten times the size, for documents, world states and traces."""

import statistics
from typing import Callable

from served import Served, serve

ROUNDS = 5
HEAD = "version: 2.0\nmetadata: { id: grown }\n"


def upload_document(server: Served, size: int, attempt: int) -> float:
    flows = "".join(
        f"  act{i}:\n    goap: {{ preconditions: {{ stock.k{i}: '>= 1' }}, effects: {{ stock.k{i + 1}: +1 }} }}\n"
        f"    actions: [{{ log: 'made ${{stock.k{i} + {attempt}}}' }}, {{ call: act{i // 2} }}]\n"
        for i in range(size)
    )
    return server.timed("POST", "/v1/documents", f"{HEAD}flows:\n{flows}")[0]


def carry_state(server: Served, size: int, attempt: int) -> float:
    server.call("POST", "/v1/documents", HEAD + "flows: { start: [{ nap: { await: completion } }] }")
    state = {f"thing{i}": {"at": [i, attempt, 0.5], "name": f"n{i}"} for i in range(size)}
    started, run = server.timed("POST", "/v1/runs", {"document": "grown", "world_state": state})
    patch = {name: None for name in list(state)[::2]}
    return started + server.timed("POST", f"/v1/runs/{run['id']}/resume", {"world_state": patch})[0]


def write_and_read_trace(server: Served, size: int, attempt: int) -> float:
    server.call("POST", "/v1/documents", HEAD + "flows: { start: [{ repeat: { times: '${n}', do: step } }] }")
    seconds, run = server.timed("POST", "/v1/runs", {"document": "grown", "world_state": {"n": size}, "seed": attempt})
    cursor = "0"
    while cursor:
        reading, page = server.timed("GET", f"/v1/runs/{run['id']}/trace?cursor={cursor}")
        seconds += reading
        cursor = page["next_cursor"]
    return seconds


def measure(work: Callable[[Served, int, int], float], size: int) -> tuple[float, float]:
    """Milliseconds, and the MiB by which the first attempt raises the peak, on a fresh server."""
    with serve() as server:
        idle = server.memory_mib("VmHWM")
        times = [work(server, size, 0)]
        peak = server.memory_mib("VmHWM") - idle
        times += [work(server, size, attempt) for attempt in range(1, ROUNDS)]
        return statistics.median(times) * 1000, peak


if __name__ == "__main__":
    print(f"\nGrowth with size (median of {ROUNDS})\n")
    print("| Work | Size | ms | MiB | Ten times the size: time | Memory |\n|---|--:|--:|--:|--:|--:|")
    for title, chosen, usual in (
        ("Upload a document, by actions", upload_document, 2_000),
        ("Store and patch a state, by members", carry_state, 10_000),
        ("Write and page a trace, by entries", write_and_read_trace, 9_000),
    ):
        (ms, mib), (grown_ms, grown_mib) = measure(chosen, usual), measure(chosen, usual * 10)
        print(f"| {title} | {usual:,} | {ms:.0f} | {mib:.0f} | {grown_ms / ms:.1f}x | {grown_mib / mib:.1f}x |", flush=True)
