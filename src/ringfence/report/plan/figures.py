"""The figures of `plan`."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ringfence.i18n import _
from ringfence.planning.plan.record import Curve, PlanData
from ringfence.report.figures import COLOURS, count_ticks, new_figure, plain
from ringfence.report.labels import outcome_label
from ringfence.report.lines import label_lines
from ringfence.report.plan import weeks, words
from ringfence.report.plan.resources import resource_title, shown_resources
from ringfence.scenario import Scenario

_GREY = "#555555"


def plan_figure(scenario: Scenario, data: PlanData) -> Figure:
    """Have against need; and beside it what staff would buy, or else what other measures would."""
    panels: list[Callable[[Axes], None]] = []
    if (data.contained or data.nearest) and shown_resources(data):
        panels.append(lambda axes: _draw_gaps(axes, data))
    if data.verdict == "unattainable":
        panels.append(lambda axes: _draw_remedies(axes, scenario, data))
    elif curve := data.curve:
        panels.append(lambda axes: _draw_curve(axes, data, curve))
    figure, all_axes = new_figure(1, max(1, len(panels)), (10, 4.4))
    for draw, axes in zip(panels, all_axes, strict=False):
        draw(axes)
    return figure


def _draw_gaps(axes: Axes, data: PlanData) -> None:
    """Each resource has its own scale, so each bar carries its number."""
    resources = shown_resources(data)
    kinds = {
        "have": (_("Have"), {"color": "#999999"}),
        "need": (_("Need"), {"color": COLOURS[0]}),
        "across_ranges": (
            _("Need if the assumptions are wrong"),
            {"facecolor": "white", "edgecolor": COLOURS[0], "hatch": "///"},
        ),
    }
    if all(each.across_ranges is None for each in resources):
        del kinds["across_ranges"]
    scales = [max(1, *(getattr(each, kind) or 0 for kind in kinds)) for each in resources]
    rows, height = np.arange(len(resources)), 0.75 / len(kinds)
    for number, (kind, (name, style)) in enumerate(kinds.items()):
        counts = [getattr(each, kind) for each in resources]
        lengths = [(count or 0) / scale for count, scale in zip(counts, scales, strict=True)]
        bars = axes.barh(rows + number * height, lengths, height, label=name, **style)  # type: ignore[arg-type]
        labels = [words.count_cell(count, _("not stated")) for count in counts]
        axes.bar_label(bars, labels, padding=3, fontsize=8)
    axes.set_yticks(rows + height * (len(kinds) - 1) / 2, [words.label(e.name) for e in resources])
    axes.set(xlim=(0, 1.25), xticks=[])
    axes.invert_yaxis()
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)
    axes.legend(frameon=False, fontsize=8, ncols=3, loc="upper left", bbox_to_anchor=(0, 0))
    axes.set_title(resource_title(data), fontsize=10, loc="left")


def _draw_curve(axes: Axes, data: PlanData, curve: Curve) -> None:
    low, mean, high = (
        [getattr(c, end) for c in curve.contained] for end in ("low", "mean", "high")
    )
    axes.fill_between(curve.amounts, low, high, color=COLOURS[0], alpha=0.15, linewidth=0)
    axes.plot(curve.amounts, mean, "o-", color=COLOURS[0], markersize=4)
    axes.axhline(data.target, color=_GREY, linestyle=":", label=_("Target"))
    (own,) = (each for each in data.resources if each.name == curve.name)
    marks = ((own.have, _("Have"), "#999999", "--"), (own.need, _("Need"), COLOURS[0], "-"))
    for amount, name, colour, dashes in marks:
        if amount in curve.amounts:
            axes.axvline(amount, color=colour, linestyle=dashes, linewidth=1.2, label=name)
    axes.set(xlabel=words.label(curve.name), ylabel=outcome_label("contained"), ylim=(-0.03, 1.03))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    count_ticks(axes.xaxis)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(frameon=False, fontsize=8, ncols=3, loc="upper right", bbox_to_anchor=(1, -0.14))
    axes.set_title(_("With the other needs met"), fontsize=10, loc="left")


def _draw_remedies(axes: Axes, scenario: Scenario, data: PlanData) -> None:
    bars = [
        (_("With what you have"), data.contained_now),
        (_("With unlimited staff and supplies"), data.contained_at_most),
    ]
    for each in sorted(data.remedies, key=lambda each: each.contained.mean)[-5:]:
        name = words.measures(scenario, each)
        if len(each.measures) > 2:
            name = _("{count} measures together").format(count=len(each.measures))
        bars.append(("+ " + name, each.contained))
    colours = ["#999999", _GREY, *[COLOURS[0]] * (len(bars) - 2)]
    axes.barh(range(len(bars)), [chance.mean for _name, chance in bars], color=colours)
    labels = [words.chance(chance, data.target) for _name, chance in bars]
    for row, label in enumerate(labels):
        axes.text(1.03, row, label, fontsize=8, va="center")
    axes.grid(False)
    names = [label_lines(plain(name, 90), 30, most=5) for name, _chance in bars]
    axes.set_yticks(range(len(bars)), names, fontsize=8)
    axes.axvline(data.target, color=_GREY, linestyle=":", label=_("Target"))
    axes.set(xlim=(0, 1.15), xticks=[0, 0.25, 0.5, 0.75, 1])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.invert_yaxis()
    axes.legend(frameon=False, fontsize=8, loc="upper right", bbox_to_anchor=(1, -0.06))
    axes.set_title(outcome_label("contained"), fontsize=10, loc="left")


def weeks_figure(data: PlanData) -> Figure:
    columns = weeks.STAFF | weeks.SUPPLIES
    names = [n for n in weeks.in_use(data.weeks, columns) if n not in ("rota", "doses")] or ["beds"]
    across = min(3, len(names)) if len(names) != 4 else 2
    rows = -(-len(names) // across)
    figure, panels = new_figure(rows, across, (10, 1 + 2.3 * rows))
    numbers = [week.week for week in data.weeks]
    for name, axes in zip(names, panels, strict=False):
        median, high = (
            np.array([getattr(getattr(week, name), end) for week in data.weeks], float)
            for end in ("median", "high")
        )
        covers = _("Covers 19 outbreaks in 20")
        axes.fill_between(numbers, 0, high, step="mid", color=COLOURS[0], alpha=0.2, label=covers)
        axes.step(numbers, median, where="mid", color=COLOURS[0], label=_("A typical outbreak"))
        axes.set_title(_(columns[name]), fontsize=10, loc="left")
        axes.set(xlabel=_("Week"), ylim=(0, None))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True))
        count_ticks(axes.yaxis)
    for axes in panels[len(names) :]:
        axes.set_visible(False)
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure
