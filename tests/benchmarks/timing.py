"""Interleaved timing, so that every rival meets the same load on the machine."""

import os
import time
from pathlib import Path
from statistics import median

import numpy as np


def medians(rivals, rounds, warm_up=2, clock=time.perf_counter):
    """Milliseconds by name, for functions by name."""
    times = {name: [] for name in rivals}
    for _ in range(warm_up + rounds):
        for name, run in rivals.items():
            started = clock()
            run()
            times[name].append(clock() - started)
    return {name: 1000 * median(seconds[warm_up:]) for name, seconds in times.items()}


def processor():
    """Its name, and how many cores this process may use."""
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    name = next((line.partition(": ")[2] for line in lines if "model name" in line), "unknown")
    return f"{name}, {len(os.sched_getaffinity(0))} cores"


def check_alike(one, other, mean_levels, what):
    error = np.abs(one[..., :3].astype(np.int16) - other[..., :3]).mean()
    assert error <= mean_levels, f"{what} differs by {error:.2f} levels on average"


def report(work, ours, rival, theirs, at_most=None):
    ratio = ours / theirs
    verdict = f"target {at_most:.2f}: {'met' if ratio <= at_most else 'MISSED'}" if at_most else ""
    print(f"{work:44}{ours:8.2f} ms  {rival:34}{theirs:8.2f} ms  {ratio:5.2f}×  {verdict}")
