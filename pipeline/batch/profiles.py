"""Performance profiles (Dolan and Moré, 2002): the share of runs that come within a margin of the best."""

import io
import math
import warnings
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from ringnet.files.reading.atomic import write_atomically
from ringnet.pipeline.batch.markup import printable
from ringnet.pipeline.batch.rows import Row
from ringnet.pipeline.batch.summary import excess

SHORTEST_TIME = 0.01  # seconds; shorter times are noise, and count as this

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito
_DASHES = ("-", "--", "-.", ":")

Margins = dict[str, list[float]]  # per solver, one value a run; infinite for a run that never gets there


def time_ratios(rows: Sequence[Row]) -> Margins:
    """Each run's time to a proof, over that of the fastest solver on the same instance and seed."""
    times = [max(row.seconds, SHORTEST_TIME) if row.proved else math.inf for row in rows]
    fastest: dict[tuple[str, int], float] = {}
    for row, seconds in zip(rows, times, strict=True):
        fastest[row.instance, row.seed] = min(seconds, fastest.get((row.instance, row.seed), math.inf))
    ratios: Margins = {row.solver: [] for row in rows}
    for row, seconds in zip(rows, times, strict=True):
        ratios[row.solver].append(seconds / fastest[row.instance, row.seed] if row.proved else math.inf)
    return ratios


def cost_excesses(rows: Sequence[Row], best: Mapping[str, float | None]) -> Margins:
    """Each run's cost above the best known, in percent. Instances without any known design are left out."""
    excesses: Margins = {row.solver: [] for row in rows}
    for row in rows:
        if best[row.instance] is not None:
            above = excess(row, best[row.instance])
            excesses[row.solver].append(math.inf if above is None else 100 * above)
    return excesses


def write_profiles(rows: Sequence[Row], best: Mapping[str, float | None], paths: Sequence[Path]) -> None:
    figure = Figure(figsize=(9, 4), layout="constrained")
    speed, quality = figure.subplots(1, 2, sharey=True)
    ratios, excesses = time_ratios(rows), cost_excesses(rows, best)

    right = max(2.0, _largest(ratios)) ** 1.1
    speed.set_xscale("log", base=10 if right > 200 else 2)
    speed.set(title="Time to a proof", xlabel="time as a multiple of the fastest solver's", ylabel="share of runs")
    speed.set(xlim=(right**-0.02, right), ylim=(-0.03, 1.03))
    speed.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
    speed.yaxis.set_major_formatter(PercentFormatter(1))
    lines = _draw(speed, ratios, 1.0, right)

    right = 1.1 * max(0.1, _largest(excesses))
    quality.set(title="Cost of the design", xlabel="% above the best known")
    if right > 5:
        quality.set_xscale("symlog", linthresh=0.1, linscale=0.5)
        quality.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        right *= 1.5
    quality.set_xlim(-0.01 if right > 5 else -0.02 * right, right)
    _draw(quality, excesses, 0.0, right)

    blanks = ["?"] * len(lines)  # a legend may drop a label that starts with an underscore
    legend = figure.legend(lines, blanks, loc="outside lower center", ncols=min(5, len(lines)), frameon=False)
    for text, solver in zip(legend.get_texts(), ratios, strict=True):
        text.set(text=printable(solver), parse_math=False, usetex=False)
    for path in paths:
        picture = io.BytesIO()
        with warnings.catch_warnings(), rc_context({"pdf.fonttype": 42}):  # publishers refuse Type 3 fonts
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(picture, format=path.suffix[1:], dpi=150)
        write_atomically(path, picture.getvalue())


def _largest(margins: Margins) -> float:
    return max((value for values in margins.values() for value in values if value < math.inf), default=0.0)


def _draw(axes: Any, margins: Margins, left: float, right: float) -> list[Any]:
    lines = []
    for values, colour, dashes in zip(margins.values(), cycle(_COLOURS), cycle(_DASHES)):
        reached = sorted(value for value in values if value < math.inf)
        shares = [count / max(1, len(values)) for count in range(len(reached) + 1)]
        lines += axes.step([left, *reached, right], [*shares, shares[-1]], where="post", color=colour, ls=dashes, lw=2)
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return lines
