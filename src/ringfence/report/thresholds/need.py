"""The result of `need`."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from ringfence.i18n import N_, _
from ringfence.planning.running.jobs import Arm
from ringfence.planning.thresholds.need import NeedData, Supply
from ringfence.planning.thresholds.resources import RESOURCES
from ringfence.planning.thresholds.search import Point
from ringfence.report.answered import mean_cell, notes
from ringfence.report.blocks import Block, Heading, Paragraph, Table, note_blocks
from ringfence.report.cases.fit import around_fit, fit_figures
from ringfence.report.numbers import number
from ringfence.report.thresholds.searched import Searched

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: For each key: its title, and the answer when it is found.
_WORDS = {
    "tracing.visits_per_day": (
        N_("Visits a day"),
        N_("{policy} needs {amount} tracing visits a day."),
    ),
    "campaign.doses_per_day": (
        N_("Doses a day"),
        N_("{policy} needs a campaign of {amount} doses a day."),
    ),
    "vaccine.stock": (N_("Doses in stock"), N_("{policy} needs a stock of {amount} doses.")),
    "isolation.beds": (N_("Beds"), N_("{policy} needs {amount} isolation beds.")),
    "detection.aware_days": (
        N_("Days to isolation once aware"),
        N_("{policy} needs cases isolated in {amount} days on average, once the alarm is raised."),
    ),
    "detection.unaware_days": (
        N_("Days to isolation before the alarm"),
        N_("{policy} needs cases isolated in {amount} days on average, before the alarm."),
    ),
    "tracing.household_coverage": (
        N_("Housemates traced"),
        N_("{policy} needs {amount} of housemates to be traceable."),
    ),
    "tracing.workplace_coverage": (
        N_("Colleagues traced"),
        N_("{policy} needs {amount} of colleagues to be traceable."),
    ),
    "tracing.casual_coverage": (
        N_("Strangers traced"),
        N_("{policy} needs {amount} of the strangers exposed to be traceable."),
    ),
}


def _down(amount: int) -> str:
    return number(amount, down=True)


def _up(amount: int) -> str:
    """To two significant digits, and never less than the amount."""
    unit = 10 ** max(0, len(str(amount)) - 2)
    return f"{-(-amount // unit) * unit:,}"


class Need(Searched[NeedData]):
    """The least of a resource that meets a target, with the staff and supplies that go with it."""

    def sentences(self) -> list[str]:
        return [
            self._headline(),
            self._target_sentence(),
            *self._evidence(),
            *self._threshold(),
            *self._relapses(),
            *self._staff(),
            *self._supplies(),
        ]

    def _label(self, value: float | None) -> str:
        """An exact root is rounded to the safe side."""
        assert value is not None
        kind = RESOURCES[self._data.vary]
        if kind == "share":
            return f"{math.ceil(value * 10_000 - 1e-7) / 100:g}%"
        return f"{math.floor(value * 1000 + 1e-7) / 1000 if kind == 'days' else value:,.12g}"

    def _headline(self) -> str:
        data = self._data
        slowest = RESOURCES[data.vary] == "days"
        if data.verdict == "found":
            text = _(_WORDS[data.vary][1])
        elif data.verdict == "not_needed" and not data.confirmed:
            text = _("{policy} may meet the target with {key} at {amount}; that is not confirmed.")
        elif data.verdict == "not_needed" and slowest:
            text = _("{policy} meets the target even with {key} at {amount}, the slowest tried.")
        elif data.verdict == "not_needed":
            text = _("{policy} meets the target even with {key} at zero.")
        elif slowest:
            text = _(
                "No speed of diagnosis is enough for {policy}. "
                "The best that can be had is with {key} at {amount}."
            )
        else:
            text = _(
                "No amount of {key} is enough for {policy}. "
                "The best that can be had is at {amount}."
            )
        return text.format(policy=data.policy, key=data.vary, amount=self._label(data.answer.value))

    def _threshold(self) -> list[str]:
        short, enough = self._data.interval
        if short is None or self._is_exact:
            return []
        if enough is None:
            return [_("The target is clearly missed at {short}.").format(short=self._label(short))]
        text = _(
            "The true threshold lies between {short}, which clearly misses the target, "
            "and {enough}."
        )
        return [text.format(short=self._label(short), enough=self._label(enough))]

    def _staff(self) -> list[str]:
        data, rates, said = self._data, self.scenario.staff, []
        if not data.staff:
            return []
        planned = Arm(data.policy, {data.vary: data.answer.value}).applied_to(self.scenario)
        levers = planned.policies[data.policy]
        if levers.tracing and (workers := data.staff.get("tracers")):
            text = _(
                "{visits:,.0f} visits a day take {workers:,} tracers on duty, at {rate:g} each."
            )
            visits, rate = levers.tracing.visits_per_day, rates.visits_per_worker_day
            said.append(text.format(visits=visits, workers=workers, rate=rate))
        if levers.campaign and (workers := data.staff.get("vaccinators")):
            text = _(
                "{doses:,} doses a day take {workers:,} vaccinators on duty, at {rate:g} each."
            )
            doses, rate = levers.campaign.doses_per_day, rates.doses_per_worker_day
            said.append(text.format(doses=doses, workers=workers, rate=rate))
        return said

    def _supplies(self) -> list[str]:
        return [self._supply(name, supply) for name, supply in self._data.supplies.items()]

    def _supply(self, name: str, supply: Supply) -> str:
        stock = name == "stock"
        if supply.lower_bound and stock:
            text = _(
                "Covering 95% of outbreaks takes over {value} doses; capped runs hide how many."
            )
        elif supply.lower_bound:
            text = _(
                "Covering 95% of outbreaks takes over {value} beds; capped runs hide how many."
            )
        elif supply.low == supply.high and self._data.answer.replicates == 1:
            text = _("It uses {value} doses.") if stock else _("It fills {value} beds at the peak.")
        elif stock:
            text = _("{value} doses meet all demand in 95% of outbreaks ({low} to {high}).")
        else:
            text = _("{value} beds meet all demand in 95% of outbreaks ({low} to {high}).")
        high = _("an unknown upper end") if supply.high is None else _up(supply.high)
        value = _down(supply.value) if supply.lower_bound else _up(supply.value)
        return text.format(value=value, low=_down(supply.low), high=high)

    def _blocks(self) -> list[Block]:
        data = self._data
        text = _("{policy} in the {model} model, over {days:,} days (seed {seed}).")
        method = text.format(
            policy=data.policy, model=data.model, days=self.scenario.run.days, seed=data.seed
        )
        blocks: list[Block] = [
            Heading(self.scenario.name),
            Paragraph(method),
            self._table(),
            self._answer(),
            *notes(*self._table_notes(), *self._watch_caveat()),
            *note_blocks(data.notes),
        ]
        return around_fit(data.fit, blocks)

    def _rows(self) -> list[Point]:
        """The curve, each value with its largest sample."""
        fresh = {point.value: point for point in self._data.confirmation}
        return [fresh.get(point.value, point) for point in self._data.curve]

    def _table(self) -> Table:
        data = self._data
        columns = ["", _(_WORDS[data.vary][0]), self._measure_title()]
        totals = {"cases": _("Cases"), "deaths": _("Deaths"), "doses": _("Doses")}
        totals = totals if data.target.chance is not None else {}
        rows = []
        for point in self._rows():
            row = ["→" if point == data.answer else "", self._label(point.value)]
            row.append(self._achieved(point))
            if not self._is_exact:
                fresh = "*" if point in data.confirmation else ""
                row += [self._interval(point), f"{fresh}{point.replicates:,}"]
            rows.append(row + [mean_cell(point[name]) for name in totals])
        columns += [] if self._is_exact else [_("95% interval"), _("Runs")]
        return Table(columns + list(totals.values()), rows)

    def _table_notes(self) -> list[str]:
        data, said = self._data, []
        if data.confirmation:
            text = _("* marks runs on fresh seeds (--seed {seed}). Totals are means.")
            said.append(text.format(seed=data.fresh_seed))
        if any(each and each.lower_bound for p in self._rows() for each in p.outputs.values()):
            text = _("> marks a lower bound: some runs were stopped at {cap:,} cases.")
            said.append(text.format(cap=self.scenario.stop_at_cases))
        if data.supplies:
            said.append(
                _(
                    "Demand for doses and beds comes from runs in which neither is limited. "
                    "Brackets give its 95% interval."
                )
            )
        return said

    def _figures(self) -> dict[str, Callable[[], "Figure"]]:
        from ringfence.report.thresholds.figures import need_figure

        data = self._data
        return {
            "need": lambda: need_figure(data, _(_WORDS[data.vary][0]), self._headline()),
            **fit_figures(self._data.fit),
        }
