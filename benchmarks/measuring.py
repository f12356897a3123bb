"""Clocks and memory gauges."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

import numpy as np


class Cost(NamedTuple):
    seconds: float
    gibibytes: float
    output: str


def seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """The least time of several calls."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def product_rate() -> float:
    """NumPy's float32 operations a second, in matrix products on all cores."""
    matrix = np.random.default_rng(0).random((2048, 2048), np.float32)
    return 2 * 2048**3 / seconds(lambda: matrix @ matrix, 10)


def print_ranges(name: str, figures: dict[str, list[float]]) -> None:
    for label, values in figures.items():
        print(f"{name}, {label}: {median(values):.5g} ({min(values):.5g} to {max(values):.5g})")


# A process's peak memory starts at its parent's size, so a small go-between starts the command.
_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "nltk_bgi", *sys.argv[1:]], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command(*arguments: object) -> Cost:
    """The wall time and peak memory of one ``nltk-bgi`` command, on Linux or macOS."""
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", _GO_BETWEEN, *map(str, arguments)], text=True
    )
    output, _, peak = printed.rstrip("\n").rpartition("\n")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - started, int(peak) * unit / 2**30, output)


def write_sentences(folder: str, name: str, sentences: list[list[str]]) -> str:
    path = os.path.join(folder, name)
    with open(path, "w", encoding="utf-8") as stream:
        stream.writelines(" ".join(tokens) + "\n" for tokens in sentences)
    return path
