"""Draws the ratios that arrive as JSON on standard input: a panel for each job, and a bar for each runtime."""

import json
import sys
from itertools import groupby

import matplotlib.pyplot as plt

COLOURS = {"Deno": "#1f6feb", "Bun": "#d9730d", "Node": "#2da44e"}
BAR = 0.27

jobs = [(job, list(rows)) for job, rows in groupby(json.load(sys.stdin), key=lambda row: row["job"])]
sizes = [len(rows) for _, rows in jobs]
ratios = [ratio for _, rows in jobs for row in rows for ratio in row["ratios"].values()]
plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "numring", "font.size": 9})
figure, panels = plt.subplots(
    len(jobs), figsize=(10, 0.27 * sum(sizes) + 0.6 * len(jobs) + 1), height_ratios=sizes, layout="constrained"
)
figure.suptitle("How many times as fast numring is as the fastest peer", fontsize=13, fontweight="bold")
for axes, (job, rows) in zip(panels, jobs):
    for place, (runtime, colour) in enumerate(COLOURS.items()):
        heights = [index + (place - 1) * BAR for index in range(len(rows))]
        axes.barh(heights, [row["ratios"][runtime] - 1 for row in rows], BAR, left=1, color=colour, label=runtime)
    axes.axvspan(0.01, 1, color="#f0f0f0", zorder=0)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlim=(min(ratios) / 1.5, max(ratios) * 1.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_title(job, loc="left", fontweight="bold")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.set_yticks(range(len(rows)), [row["label"] for row in rows])
    axes.grid(axis="x", color="#dddddd", linewidth=0.5)
    axes.set_axisbelow(True)
panels[0].legend(loc="upper right")
panels[-1].set_xlabel("The peer's time over numring's. In the shaded part the peer is ahead.")
figure.savefig(sys.argv[1], metadata={"Date": None})
