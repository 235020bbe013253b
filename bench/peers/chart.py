"""Draws the ratios that arrive as JSON on standard input."""

import json
import sys

import matplotlib.pyplot as plt

COLOURS = {"Deno": "#1f6feb", "Bun": "#d9730d", "Node": "#2da44e"}

rows = json.load(sys.stdin)
places = range(len(rows))
plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "numring", "font.size": 9})
figure, axes = plt.subplots(figsize=(9, 0.28 * len(rows) + 1.2), layout="constrained")
axes.axvspan(0.01, 1, color="#f3f3f3")
for column in rows[0]["ratios"]:
    runtime, backend = column.split()
    colour = COLOURS[runtime]
    ratios = [row["ratios"][column] for row in rows]
    axes.scatter(ratios, places, label=column, edgecolors=colour, facecolors=colour if backend == "native" else "none")
targets = [(row["target"], place) for place, row in enumerate(rows) if "target" in row]
axes.scatter(*zip(*targets), marker="|", s=160, color="black", label="target")
axes.set(xscale="log", xlim=(0.05, None), ylim=(len(rows) - 0.5, -0.5))
axes.set_xlabel("times as fast as the peer, float64 (shaded: the peer is ahead)")
axes.xaxis.set_major_formatter("{x:g}×")
axes.set_yticks(places, [row["label"] for row in rows])
axes.grid(axis="y", color="#dddddd", linewidth=0.5)
axes.set_axisbelow(True)
axes.legend(loc="upper right")
figure.savefig(sys.argv[1], metadata={"Date": None})
