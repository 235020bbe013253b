"""Runs the Python peers on the same data as the JavaScript workloads. It speaks as runner.ts does, but a line that
holds an order starts the next workload.

Where there are several libraries, or several ways to do a job, each is timed and the fastest counts.
"""

import json
import sys
import time
from functools import cache
from itertools import cycle, islice
from statistics import fmean

import bottleneck
import np_rw_buffer
import numbagg
import numcircbuf
import numpy as np
import pandas
import polars
import talib
import tsdownsample

WINDOW = 48000
CHECK_COUNT = 200
COLD_BYTES = 2**28


@cache
def noise(length):
    """The generator of bench/support.ts."""
    # Each pass doubles the states, by a step of the generator that is as long as they are.
    multiplier, increment = 1664525, 1013904223
    states = np.array([multiplier + increment], dtype=np.uint32)
    while len(states) < length:
        states = np.concatenate([states, states * np.uint32(multiplier) + np.uint32(increment)])
        multiplier, increment = multiplier * multiplier % 2**32, (multiplier + 1) * increment % 2**32
    return states[:length] / 2**31 - 1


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


def gating(dtype, size):
    # Its absolute gate lies 1.382 LU below BS.1770's.
    buffer = filled(numcircbuf.IntegratedGatedBuffer(WINDOW, -70 + 1.382, -10, dtype=dtype), dtype)
    return [querying(buffer.extend_unchecked, buffer.gated_mean_square, blocks_of(dtype, size, 512))]


def medians(dtype, window):
    samples = np.resize(NOISE.astype(dtype), 2**22)
    return [lambda count: float(bottleneck.move_median(samples[: window + count], window)[window:].sum())]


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


def extending(dtype, size, count):
    blocks = blocks_of(dtype, size, count)
    return [writing(dtype, method, blocks) for method in ("extend", "extend_unchecked")]


def in_64_kib(dtype):
    return 65536 // np.dtype(dtype).itemsize


def cold(dtype):
    (run,) = extending(dtype, in_64_kib(dtype), COLD_BYTES // 65536)[1:]
    # The noise repeats here, as it would take too long to make: there is no figure to compare.
    return [lambda count: run(count) and None]


def series(figure, length, window):
    """Every library's call for a figure. Each makes a new array, as none of them can fill one."""
    xs, ys = noise(2 * length)[:length].copy(), noise(2 * length)[length:].copy()
    times = np.cumsum(np.floor(1000 * (ys + 1))).astype(np.int64)
    keys, indexed = np.floor(500 * (ys + 1)).astype(np.int32), pandas.Series(xs)
    column, frame = polars.Series(xs), polars.DataFrame({"x": xs, "y": ys, "t": times, "key": keys}).set_sorted("t")
    alpha = 2 / (window + 1)
    calls = {
        "sum": [bottleneck.move_sum, talib.SUM, column.rolling_sum, numbagg.move_sum],
        "mean": [bottleneck.move_mean, talib.SMA, column.rolling_mean, numbagg.move_mean],
        "min": [bottleneck.move_min, talib.MIN, column.rolling_min, None],
        "max": [bottleneck.move_max, talib.MAX, column.rolling_max, None],
        "median": [bottleneck.move_median, None, column.rolling_median, None],
    }
    if figure in calls:
        in_c, ta, in_rust, jitted = calls[figure]
        ways = {
            "Bottleneck": lambda: in_c(xs, window),
            "TA-Lib": ta and (lambda: ta(xs, window)),
            "Polars": lambda: in_rust(window),
            "numbagg": jitted and (lambda: jitted(xs, window=window)),
        }
    elif figure == "ewm":
        ways = {
            "TA-Lib": lambda: talib.EMA(xs, window),
            "Polars": lambda: column.ewm_mean(alpha=alpha, adjust=False),
            "numbagg": lambda: numbagg.move_exp_nanmean(xs, alpha=alpha),
        }
    elif figure == "variance":
        ways = {
            "Bottleneck": lambda: bottleneck.move_var(xs, window),
            "TA-Lib": lambda: talib.VAR(xs, window),
            "Polars": lambda: column.rolling_var(window, ddof=0),
            "numbagg": lambda: numbagg.move_var(xs, window=window)[-1:] * (window - 1) / window,
        }
    elif figure == "correlation":
        ways = {
            "TA-Lib": lambda: talib.CORREL(xs, ys, window),
            "Polars": lambda: frame.select(polars.rolling_corr("x", "y", window_size=window)).to_series(),
            "numbagg": lambda: numbagg.move_corr(xs, ys, window=window),
        }
    elif figure == "slope":
        slope = polars.rolling_cov("x", "y", window_size=window) / polars.col("x").rolling_var(window)
        ways = {
            "Polars": lambda: frame.select(slope).to_series(),
            "numbagg": lambda: numbagg.move_cov(xs, ys, window=window) / numbagg.move_var(xs, window=window),
        }
    elif figure == "skewness":
        ways = {"pandas": lambda: indexed.rolling(window).skew().array, "Polars": lambda: column.rolling_skew(window, bias=False)}
    elif figure == "kurtosis":
        ways = {"pandas": lambda: indexed.rolling(window).kurt().array, "Polars": lambda: column.rolling_kurtosis(window, bias=False)}
    elif figure == "weighted":
        # TA-Lib's WMA takes no weights of the user's, so it is no peer here.
        weights = np.arange(1, window + 1) / (window * (window + 1) / 2)
        ways = {
            "NumPy": lambda: np.correlate(xs, weights, "valid"),
            "Polars": lambda: column.rolling_mean(window, weights=weights.tolist()),
        }
    elif figure == "timed":
        ways = {"Polars": lambda: frame.select(polars.col("x").ewm_mean_by("t", half_life=f"{1000 * window}i")).to_series()}
    elif figure == "grouped":
        ways = {
            "Polars": lambda: frame.select(polars.col("x").rolling_mean(window).over("key")).to_series(),
            "pandas": lambda: indexed.groupby(keys).rolling(window).mean().droplevel(0).sort_index().array,
        }
    else:
        ways = {"Polars": lambda: frame.select(polars.col("x").rolling_mean_by("t", f"{1000 * window}i")).to_series()}

    return [repeating(library, length, call) for library, call in ways.items() if call]


def repeating(library, length, call):
    def run(count):
        for _ in range(count):
            results = call()
        return float(results[-1])

    run.library, run.samples = library, length
    return run


def new_means(length, window, keeps):
    xs, kept, move_mean = noise(length).copy(), [], bottleneck.move_mean

    def keeping():
        kept.append(move_mean(xs, window))
        return kept[-1]

    return [repeating("Bottleneck", length, keeping if keeps else lambda: move_mean(xs, window))]


def candle_figures():
    prices = polars.col("price")
    return dict(open=prices.first(), high=prices.max(), low=prices.min(), close=prices.last(), volume=polars.col("size").sum())


def candles(length):
    price = noise(length).copy()
    size, ticks = np.floor(50.5 + 40 * price), np.arange(length)
    indexed = pandas.DataFrame({"price": price, "size": size}, index=pandas.to_datetime(ticks, unit="ms"))
    frame = polars.DataFrame({"price": price, "size": size, "time": ticks}).set_sorted("time")
    figures = candle_figures()

    def with_pandas():
        buckets = indexed.resample("100ms")
        return [buckets["price"].ohlc()["high"].iloc[-1] + buckets["size"].sum().iloc[-1]]

    def with_polars():
        result = frame.group_by_dynamic("time", every="100i").agg(**figures)
        return [result["high"][-1] + result["volume"][-1]]

    return [repeating("pandas", length, with_pandas), repeating("Polars", length, with_polars)]


def local_candles(length, period):
    """A tick a minute from the start of 2024, in New York."""
    price = noise(length).copy()
    times = polars.Series(1_704_067_200_000 + 60_000 * np.arange(length)).cast(polars.Datetime("ms", "UTC"))
    columns = {"price": price, "size": np.floor(50.5 + 40 * price), "time": times.dt.convert_time_zone("America/New_York")}
    frame = polars.DataFrame(columns).set_sorted("time")

    def with_polars():
        result = frame.group_by_dynamic("time", every=period).agg(**candle_figures())
        return [result["high"][-1] + result["volume"][-1]]

    return [repeating("Polars", length, with_polars)]


def downsampling(downsampler, length, points):
    values = noise(length).copy()
    return [repeating("tsdownsample", length, lambda: downsampler.downsample(values, n_out=points)[:-1])]


WORKLOADS = {
    "extend": lambda dtype, size: extending(dtype, size, 8),
    "extend 64 KiB warm": lambda dtype, _: extending(dtype, in_64_kib(dtype), 1),
    "extend 64 KiB cold": lambda dtype, _: cold(dtype),
    "extend + mean": lambda dtype, size: running(dtype, numcircbuf.RunningMeanBuffer, "mean", size),
    "extend + meanSquare": lambda dtype, size: running(dtype, numcircbuf.RunningMeanSqBuffer, "mean_square", size),
    "extend + gated": gating,
    "sum": lambda dtype, _: reducing(dtype, lambda buffer: buffer.sum),
    "sumSquares": lambda dtype, _: reducing(dtype, lambda buffer: buffer.sum_squares),
    "sumAndCountGt": lambda dtype, _: reducing(dtype, lambda buffer: lambda: buffer.sum_and_count_gt(0.1)[0]),
    "new mean": lambda _, length: new_means(length, 20, False),
    "kept mean": lambda _, length: new_means(length, 20, True),
    "candles": lambda _, length: candles(length),
    "local days": lambda _, length: local_candles(length, "1d"),
    "local months": lambda _, length: local_candles(length, "1mo"),
    "m4": lambda _, length: downsampling(tsdownsample.M4Downsampler(), length, 4000),
    "lttb": lambda _, length: downsampling(tsdownsample.LTTBDownsampler(), length, 1000),
    "median": medians,
    "frames": lambda dtype, _: frames(dtype),
}


class Contestant:
    def __init__(self, run, order):
        self.run, self.count, self.round_ms = run, 1, order["roundMs"]
        self.answer = run(1 if hasattr(run, "samples") else CHECK_COUNT)
        end, self.best = time.perf_counter() + order["warmUpMs"] / 1000, self.round()
        while time.perf_counter() < end:
            self.best = min(self.best, self.round())

    def round(self):
        start, calls = time.perf_counter(), self.count
        self.run(calls)
        seconds = time.perf_counter() - start
        if 1000 * seconds < self.round_ms:
            self.count *= 2
        return 1e9 * seconds / calls / getattr(self.run, "samples", 1)


def start(order):
    name, _, size = order["workload"].partition("@")
    if name.startswith("series "):
        _, figure, length = name.split()
        runs = series(figure, int(float(length)), int(size))
    else:
        runs = WORKLOADS[name](getattr(np, order["dtype"]), int(float(size or WINDOW)))
    entered = sorted((Contestant(run, order) for run in runs), key=lambda each: each.best)
    # One that takes three times as long as another is out of the running.
    return [each for each in entered if each.best < 3 * entered[0].best]


for line in sys.stdin:
    if line.strip():
        order = json.loads(line)
        contestants, combine = start(order), fmean if order["takesMean"] else min
        reply = {"answer": contestants[0].answer}
    else:
        times = [combine([each.round(), each.round()]) for each in contestants]
        reply = {"time": min(times), "library": getattr(contestants[times.index(min(times))].run, "library", None)}
    print(json.dumps(reply), flush=True)
