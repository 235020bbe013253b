"""Says, as JSON, what share of each library's rolling means is not the exact mean, rounded once. Standard input has the
prices, the window, and the means of the JavaScript libraries."""

import json
import sys
from fractions import Fraction
from itertools import accumulate

import bottleneck
import numbagg
import numpy as np
import pandas
import polars
import talib

given = json.load(sys.stdin)
prices, window = np.array(given["prices"], dtype=float), given["window"]
totals = list(accumulate(map(Fraction, prices), initial=0))
exact = np.array([float((end - start) / window) for start, end in zip(totals, totals[window:])])
means = given["means"] | {
    "Bottleneck": bottleneck.move_mean(prices, window),
    "TA-Lib": talib.SMA(prices, window),
    "pandas": pandas.Series(prices).rolling(window).mean(),
    "Polars": polars.Series(prices).rolling_mean(window),
    "numbagg": numbagg.move_mean(prices, window=window),
}
json.dump({name: np.mean(np.array(each, dtype=float)[-len(exact) :] != exact) for name, each in means.items()}, sys.stdout)
