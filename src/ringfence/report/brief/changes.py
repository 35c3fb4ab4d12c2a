"""What changed since the previous brief, in words."""

import json
from typing import Any

from ringfence.i18n import _
from ringfence.planning.briefing.brief import Changes, Threshold
from ringfence.planning.briefing.changes import Figure
from ringfence.planning.fit.record import Spread
from ringfence.report import numbers
from ringfence.report.answered import mean_cell
from ringfence.report.blocks import Block, Heading, Paragraph, Table
from ringfence.report.brief.facts import Facts, time_text
from ringfence.report.cases.case_file import between, day_text, period_text
from ringfence.report.cases.fit import unknown_label
from ringfence.report.labels import outcome_label


def change_summary(facts: Facts) -> list[str]:
    """One line for page one."""
    changes = facts.data.changes
    if changes is None:
        return []
    text = _("Figures corrected since the previous brief: {count}.")
    return [numbers.sentences(_best(facts, changes), text.format(count=corrections(facts)))]


def corrections(facts: Facts) -> int:
    changes = facts.data.changes
    if changes is None:
        return 0
    return len(changes.counts or ()) + (len(_rows(facts, changes)) if changes.same_start else 0)


def _best(facts: Facts, changes: Changes) -> str:
    before, now = changes.previous.best, facts.best
    if before == now and now:
        text = _("The leading policy is still {now}.")
    elif before and now and facts.ranking and before in facts.ranking.best.tied:
        text = _("The previous brief named {before}, which is now tied with {now}.")
    elif before and now:
        text = _("The leading policy has changed from {before} to {now}.")
    elif now:
        text = _("The previous brief named no leading policy; this one names {now}.")
    elif before:
        text = _("The previous brief named {before}; this one can name no leading policy.")
    else:
        text = _("As before, no leading policy can be named.")
    return text.format(before=before, now=now)


def change_blocks(facts: Facts) -> list[Block]:
    changes = facts.data.changes
    if changes is None:
        return [Paragraph(_("No previous brief was given, so no changes are listed."))]
    previous, rows = changes.previous, _rows(facts, changes)
    text = _("This replaces the brief of {time} (issuer: {issuer}).")
    said = text.format(time=time_text(previous.issued), issuer=previous.issuer or _("Not given"))
    blocks: list[Block] = [Paragraph(numbers.sentences(said, _best(facts, changes)))]
    columns = [_("Figure"), _("Previous brief"), _("This brief")]
    corrected = [
        [
            _("Cases, {period}").format(period=period_text(each.date_start, each.date_end)),
            f"{each.before:,}",
            f"{each.now:,}",
        ]
        for each in changes.counts or ()
    ] + (rows if changes.same_start else [])
    blocks.append(Heading(_("Corrected figures")))
    blocks.append(Table(columns, corrected) if corrected else Paragraph(_("None was found.")))
    blocks.append(
        Paragraph(_("Outcomes that moved only within simulation error are not listed."), "note")
    )
    if changes.counts is None and previous.as_of is not None:
        text = _("The previous brief's weekly cases could not be checked against this one's.")
        blocks.append(Paragraph(text, "note"))

    if rows and not changes.same_start:
        text = _(
            "The two briefs have different starting points, so these are updates, not corrections."
        )
        blocks += [Heading(_("Updated figures")), Paragraph(text), Table(columns, rows)]

    settings = [
        [each.key, _value(each.key, each.before), _value(each.key, each.now)]
        for each in changes.settings
    ]
    blocks.append(Heading(_("Changed assumptions")))
    if not settings:
        return [*blocks, Paragraph(_("The scenario is unchanged."))]
    return [*blocks, Table([_("Key"), *columns[1:]], settings, text_columns=3)]


def _rows(facts: Facts, changes: Changes) -> list[list[str]]:
    """The figures that read differently in the two briefs."""
    previous, fit, data = changes.previous, facts.fit, facts.data
    rows = [
        [
            _("Cases known as of"),
            "–" if previous.as_of is None else day_text(previous.as_of),
            day_text(fit.as_of) if fit else "–",
        ],
        [
            _("Cases reported"),
            "–" if previous.cases is None else f"{previous.cases:,}",
            f"{fit.cases:,}" if fit else "–",
        ],
        [
            _("Least effort that reaches the target"),
            _threshold(previous.need),
            _threshold(data.need),
        ],
        [
            _("Latest trigger for the campaign"),
            _threshold(previous.switch),
            _threshold(data.switch),
        ],
    ]
    for each in changes.estimates:
        now = each.key == "infected_now"
        label = _("People incubating or ill") if now else unknown_label(each.key)
        rows.append([label, spread_text(each.before), spread_text(each.now)])
    rows += map(_figure, changes.figures)
    return [row for row in rows if row[1] != row[2]]


def _figure(figure: Figure) -> list[str]:
    label = _("{policies}: {note}").format(
        policies=figure.policy, note=outcome_label(figure.outcome)
    )
    if figure.outcome == "contained":
        return [label, numbers.percent(figure.before.mean), numbers.percent(figure.now.mean)]
    return [label, mean_cell(figure.before), mean_cell(figure.now)]


def _threshold(found: Threshold | None) -> str:
    if found is None:
        return "–"
    if found.verdict != "found":
        answer = _("not needed") if found.verdict == "not_needed" else _("none is enough")
    elif found.vary == "tracing.visits_per_day":
        answer = _("{amount:,.0f} visits a day").format(amount=found.value)
    elif found.vary == "campaign.doses_per_day":
        answer = _("{amount:,.0f} doses a day").format(amount=found.value)
    else:
        answer = _("{amount:,.0f} diagnosed cases").format(amount=found.value)
    return _("{policies}: {note}").format(policies=found.policy, note=answer)


def spread_text(spread: Spread) -> str:
    interval = between(numbers.number(spread.q05), numbers.number(spread.q95))
    return _("{median} (90% interval {interval})").format(
        median=numbers.number(spread.median), interval=interval
    )


def _value(key: str, value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, dict) and key.startswith("policies.") and not key.endswith(".stop"):
        return _("included")  # A whole policy or lever, which later pages describe.
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:,}".removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
