"""Measures the Python peers on the same data as the JavaScript workloads, and writes the results to a file.

A peer with several ways to do a job is timed in each, and the fastest is kept.
"""

import json
import re
import sys
import time
from itertools import cycle, islice

import bottleneck
import np_rw_buffer
import numcircbuf
import numpy as np

WINDOW = 48000
CHECK_COUNT = 200
COLD_BYTES = 2**28


def noise(length):
    """The generator of bench/support.ts."""
    values, state = [], 1
    for _ in range(length):
        state = (state * 1664525 + 1013904223) & 0xFFFFFFFF
        values.append(state / 2**31 - 1)
    return np.array(values)


NOISE = noise(2**16)
STREAM = NOISE.tolist()


def blocks_of(dtype, size, count):
    return list(np.resize(NOISE.astype(dtype), (count, size)))


def filled(buffer, dtype):
    buffer.extend(NOISE[:WINDOW].astype(dtype))
    return buffer


def history(dtype):
    return filled(numcircbuf.OverwriteCircBuffer(WINDOW, "never", dtype=dtype), dtype)


def writing(dtype, method, items):
    buffer, items = history(dtype), cycle(items)
    write = getattr(buffer, method)

    def run(count):
        for item in islice(items, count):
            write(item)
        return float(buffer.view()[-1])

    return run


def querying(write, query, items):
    items = cycle(items)

    def run(count):
        total = 0.0
        for item in islice(items, count):
            write(item)
            total += query()
        return float(total)

    return run


def running(dtype, kind, query, size):
    for focus in ("calculation", "extend/append"):
        buffer = filled(kind(WINDOW, focus, dtype=dtype), dtype)
        yield querying(buffer.extend_unchecked, getattr(buffer, query), blocks_of(dtype, size, 8 if size == 128 else 1))


def reducing(dtype, query_of):
    buffer = history(dtype)
    return [querying(buffer.append, query_of(buffer), STREAM)]


def gating(dtype):
    # Its absolute gate lies 1.382 LU below BS.1770's.
    buffer = filled(numcircbuf.IntegratedGatedBuffer(WINDOW, -70 + 1.382, -10, dtype=dtype), dtype)
    return [querying(buffer.extend_unchecked, buffer.gated_mean_square, blocks_of(dtype, 128, 512))]


def medians(dtype):
    samples = np.resize(NOISE.astype(dtype), 2**22)
    return [lambda count: float(bottleneck.move_median(samples[: 1001 + count], 1001)[1001:].sum())]


def frames(dtype):
    buffer, block = np_rw_buffer.RingBuffer(WINDOW + 1, 2, dtype=dtype), NOISE[:256].astype(dtype).reshape(128, 2)
    write, read = buffer.write, buffer.read

    def run(count):
        total = 0
        for _ in range(count):
            write(block)
            out = read(128)
            total += len(out)
        return total + float(out[-1, 1])

    return [run]


def bare_read(dtype):
    """`memchr` for a byte that is not there."""
    find = (b"\1" * (WINDOW * np.dtype(dtype).itemsize)).find

    def run(count):
        for _ in range(count):
            find(0)

    return [run]


def extending(dtype, size, count):
    blocks = blocks_of(dtype, size, count)
    return [writing(dtype, method, blocks) for method in ("extend", "extend_unchecked")]


def in_64_kib(dtype):
    return 65536 // np.dtype(dtype).itemsize


def cold(dtype):
    (run,) = extending(dtype, in_64_kib(dtype), COLD_BYTES // 65536)[1:]
    # The noise repeats here, as it would take too long to make: there is no figure to compare.
    return [lambda count: run(count) and None]


WORKLOADS = {
    "append": lambda dtype: [writing(dtype, "append", STREAM)],
    "extend 128": lambda dtype: extending(dtype, 128, 8),
    "extend 64 KiB warm": lambda dtype: extending(dtype, in_64_kib(dtype), 1),
    "extend 64 KiB cold": cold,
    "extend 128 + mean": lambda dtype: running(dtype, numcircbuf.RunningMeanBuffer, "mean", 128),
    "extend 8192 + mean": lambda dtype: running(dtype, numcircbuf.RunningMeanBuffer, "mean", 8192),
    "extend 128 + meanSquare": lambda dtype: running(dtype, numcircbuf.RunningMeanSqBuffer, "mean_square", 128),
    "extend 8192 + meanSquare": lambda dtype: running(dtype, numcircbuf.RunningMeanSqBuffer, "mean_square", 8192),
    "extend 128 + gated": gating,
    "sum": lambda dtype: reducing(dtype, lambda buffer: buffer.sum),
    "sumSquares": lambda dtype: reducing(dtype, lambda buffer: buffer.sum_squares),
    "sumAndCountGt": lambda dtype: reducing(dtype, lambda buffer: lambda: buffer.sum_and_count_gt(0.1)[0]),
    "sum bare read": bare_read,
    "median": medians,
    "frames": frames,
}


def seconds_for(run, count):
    start = time.perf_counter()
    run(count)
    return time.perf_counter() - start


def main(effort):
    entries = []
    for name, set_up in WORKLOADS.items():
        if not re.search(effort["filter"], name):
            continue
        for dtype in ("float64", "float32"):
            for run in set_up(getattr(np, dtype)):
                answer, count = run(CHECK_COUNT), 1
                while seconds_for(run, count) < effort["millisecondsPerRound"] / 1000:
                    count *= 2
                entries.append((f"python {name}|{dtype}", run, count, {"times": [], "answer": answer}))
    for _ in range(effort["rounds"]):
        for _, run, count, result in entries:
            result["times"].append(1e9 * seconds_for(run, count) / count)
        print(".", end="", file=sys.stderr, flush=True)
    slowest_first = sorted(entries, key=lambda entry: -min(entry[3]["times"]))
    return {key: result for key, _, _, result in slowest_first}


with open(sys.argv[2], "w") as file:
    json.dump(main(json.loads(sys.argv[1])), file)
