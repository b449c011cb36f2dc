#!/usr/bin/env python3
"""How the CPU time of `goapd check` grows with a document: linear is 10 times for 10 times the size."""

import os
import resource
import subprocess
import tempfile
from typing import Callable

HEADER = 'version: "2.0"\nmetadata: { id: large }\n'
SIZES = (1_000, 10_000)
REPEATS = 3


def name(number: int) -> str:
    """Letters rather than digits, so that each key has many that are one letter away."""
    return "k_" + "".join(chr(ord("a") + int(digit)) for digit in f"{number:05}")


def chain_of_actions(size: int) -> str:
    return f"goals: {{ g: {{ conditions: {{ {name(size)}: true }} }} }}\nflows:\n" + "".join(
        f"  a{i}: {{ goap: {{ preconditions: {{ {name(i)}: true }}, "
        f"effects: {{ {name(i + 1)}: true }} }} }}\n"
        for i in range(size)
    )


def actions_on_one_key(size: int) -> str:
    return "goals: { g: { conditions: { place: p0 } } }\nflows:\n" + "".join(
        f"  a{i}: {{ goap: {{ preconditions: {{ place: p{i + 1}, gold: '> {i}' }}, "
        f"effects: {{ place: p{i}, gold: +1 }} }} }}\n"
        for i in range(size)
    )


def chain_of_calls(size: int) -> str:
    return "flow: f0\nflows:\n" + "".join(
        f"  f{i}: [{{ set: {{ variable: v{i}, value: '${{v{i // 2}}}' }} }}, "
        f"{{ call: f{(i + 1) % size} }}]\n"
        for i in range(size)
    )


def chain_of_channels(size: int) -> str:
    return "channels:\n" + "".join(
        f"  c{i}: [{{ emit: s{i} }}, {{ wait_for: '@c{i}.s{size - 1}' }}, "
        f"{{ branch: c{min(i + 1, size - 1)} }}]\n"
        for i in range(size)
    )


def cpu_milliseconds(shape: Callable[[int], str], size: int) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".yml") as file:
        file.write(HEADER + shape(size))
        file.flush()
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([os.environ["GOAPD"], "check", file.name], capture_output=True, check=True)
        return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before) * 1000


print(f"{'goapd check, CPU ms':24}{SIZES[0]:>8}{SIZES[1]:>8}   ratio")
for shape in (chain_of_actions, actions_on_one_key, chain_of_calls, chain_of_channels):
    small, large = (min(cpu_milliseconds(shape, size) for _ in range(REPEATS)) for size in SIZES)
    print(f"{shape.__name__:24}{small:8.0f}{large:8.0f}{large / small:8.1f}")
