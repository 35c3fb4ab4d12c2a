"""Questions and answers for the public. Of the case file it uses only the total and the date."""

from typing import NamedTuple

from ringfence.i18n import N_, _
from ringfence.report import numbers
from ringfence.report.brief.facts import Entry, Facts
from ringfence.report.cases.case_file import day_text, period_text
from ringfence.report.numbers import sentences


class _Disease(NamedTuple):
    name: str
    spread: str
    signs: str


_DISEASES = {
    "smallpox": _Disease(
        N_("smallpox"),
        N_(
            "Smallpox spreads mainly through close, face-to-face contact with someone who is ill, "
            "and through their clothes and bedding. People are most infectious once the rash "
            "appears."
        ),
        N_(
            "Illness usually begins 7 to 19 days after infection, with high fever, headache and "
            "backache. A rash follows a few days later and turns into blisters."
        ),
    ),
    "mpox": _Disease(
        N_("mpox"),
        N_(
            "Mpox spreads mainly through close contact with someone who has it, including "
            "skin-to-skin and sexual contact, and through their clothes and bedding. "
            "Anyone can catch it."
        ),
        N_(
            "Illness usually begins within 21 days of infection. The usual signs are a rash or "
            "sores, fever, aches and swollen glands."
        ),
    ),
    "ebola": _Disease(
        N_("Ebola"),
        N_(
            "Ebola spreads through direct contact with the blood or other body fluids of someone "
            "who is ill or has died of it, and through things soiled by them. People do not "
            "spread it before they have symptoms."
        ),
        N_(
            "Illness begins 2 to 21 days after infection, with fever, tiredness, headache and "
            "muscle pain. Vomiting and diarrhoea often follow."
        ),
    ),
}


def public_questions(facts: Facts) -> list[Entry]:
    disease = _DISEASES.get(facts.scenario.disease.preset or "")
    asked = [Entry(_("Is there an outbreak?"), _situation(facts, disease))]
    if disease:
        asked += [
            Entry(_("How does it spread?"), _(disease.spread)),
            Entry(_("What are the signs?"), _(disease.signs)),
        ]
    asked += [
        Entry(_("What should I do?"), _advice(facts)),
        Entry(_("How would it be stopped?"), _response(facts)),
    ]
    if facts.reaches_target:
        asked.append(Entry(_("Would I be offered a vaccine?"), _vaccine(facts)))
    asked.append(Entry(_("What is not known?"), _unknown(facts)))
    if corrected := _corrections(facts):
        asked.append(Entry(_("Has anything been corrected?"), corrected))
    return [*asked, _next_update(facts)]


def _situation(facts: Facts, disease: _Disease | None) -> str:
    name = _(disease.name) if disease else _("an infectious disease")
    if facts.data.exercise or facts.fit is None:
        text = _(
            "This is a planning exercise, not a report of an outbreak. It uses computer "
            "simulations to prepare for {disease}. None of its cases is real."
        )
        return text.format(disease=name)
    text = _("Cases of {disease} reported as of {day}: {cases:,}. This number may be revised.")
    return text.format(disease=name, day=day_text(facts.fit.as_of), cases=facts.fit.cases)


def _advice(facts: Facts) -> str:
    advice = _(
        "If you feel ill after contact with a case, stay apart from others and telephone a doctor "
        "or the health department before going anywhere. If a health worker contacts you, "
        "please answer their questions."
    )
    if not facts.data.exercise:
        return advice
    return sentences(
        _("You need do nothing because of this exercise."),
        _("In a real outbreak, the advice would be this."),
        advice,
    )


def _response(facts: Facts) -> str:
    if not facts.results:
        return _("The simulations cannot yet say which response would work best.")
    if not facts.reaches_target or facts.best is None:
        return _(
            "None of the responses examined stopped the outbreak reliably enough in the "
            "simulations. Other or stronger measures would have to be considered."
        )
    levers = facts.scenario.policies[facts.best]
    said = [
        _(
            "In one response that did well in the simulations, people who are "
            "ill are cared for apart from others."
        )
    ]
    if (tracing := levers.tracing) and tracing.visits_per_day:
        said.append(_("Health workers visit the people who were close to them."))
        if tracing.quarantine_days:
            text = _("Those people are asked to stay at home for {days:g} days.")
            said.append(text.format(days=tracing.quarantine_days))
    if distancing := levers.distancing:
        measures = (
            (distancing.workplaces_closed_per_day, _("Some workplaces and schools may close.")),
            (distancing.stay_home_share, _("Some people may be asked to stay at home.")),
            (distancing.casual_reduction, _("Everyone may be asked to avoid crowds.")),
        )
        said += [text for amount, text in measures if amount]
    return sentences(*said, _("This describes a plan, not a decision."))


def _vaccine(facts: Facts) -> str:
    assert facts.best is not None
    levers, vaccine = facts.scenario.policies[facts.best], facts.scenario.vaccine
    rings, said = levers.tracing, []
    if rings and rings.vaccinate and rings.visits_per_day and vaccine.stock:
        said.append(
            _("In that response, contacts of cases and their own contacts are offered a vaccine.")
            if rings.depth == 2
            else _("In that response, contacts of cases are offered a vaccine.")
        )
    if levers.campaign and levers.campaign.doses_per_day and vaccine.stock:
        said.append(
            _("If a mass campaign starts, the public is offered a vaccine while stocks last.")
        )
    elif said:
        said.append(_("It does not include vaccinating everyone."))
    if not said:
        return _("That response does not use a vaccine.")
    if vaccine.serious_events_per_million or vaccine.deaths_per_million:
        text = _(
            "The vaccine can cause harm: for every million doses, the plan assumes about {events} "
            "serious reactions and {deaths} deaths."
        )
        events, deaths = vaccine.serious_events_per_million, vaccine.deaths_per_million
        said.append(text.format(events=numbers.number(events), deaths=numbers.number(deaths)))
    else:
        said.append(_("The plan counts no side effects, which does not mean that there are none."))
    return sentences(*said, _("A health worker can tell you whether it is right for you."))


def _unknown(facts: Facts) -> str:
    if facts.data.exercise:
        return _("A real outbreak could spread faster or more slowly than the simulations assume.")
    return _(
        "Some people may be infected without knowing it yet, and some reports arrive late. "
        "Nobody can say for certain how large the outbreak will be, so advice may change."
    )


def _corrections(facts: Facts) -> str:
    changes, fit = facts.data.changes, facts.fit
    if facts.data.exercise or changes is None or fit is None:
        return ""
    said, before = [], changes.previous.cases
    if changes.same_start and before is not None and before != fit.cases:
        text = _("The total given before, {before:,}, is corrected to {now:,}.")
        said.append(text.format(before=before, now=fit.cases))
    if counts := changes.counts:
        # Weekly counts can be small enough to point to a person, so only the period is given.
        text = _("The numbers of cases for {period} have been revised since the last update.")
        said.append(text.format(period=period_text(counts[0].date_start, counts[-1].date_end)))
    return sentences(*said)


def _next_update(facts: Facts) -> Entry:
    question, when = _("When is the next update?"), facts.data.next_update
    if when is None:
        return Entry(question, _("No time has been given for the next update."), missing=True)
    return Entry(question, _("The next update is due: {when}").format(when=when))
