"""What a dose does to one person."""

from ringfence.jit import passage, step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.campaign import appointment, take_ring_dose
from ringfence.models.network.engine.chance import subkey, uniform
from ringfence.models.network.engine.illness import key_at, severity, vaccine_windows
from ringfence.models.network.engine.layout import Key, Person, Run
from ringfence.models.network.engine.memory import day_at, log


@step
def _needs_dose(person: Person) -> bool:
    """Not ill, not a survivor, and with no take yet. Only a take kills, so also alive."""
    return bool((person.state != layout.ILL) & (person.immunity != layout.VACCINATED))


@passage
def offer_ring_dose(run: Run, person: Person, ring: int) -> None:
    if _needs_dose(person) and take_ring_dose(run):
        day_at(run.days.address, run.day).doses += 1
        _give_dose(run, person, run.now, ring)


@passage
def keep_appointment(run: Run, person: Person) -> None:
    """Replay this person's campaign call if it is past. Do this before reading their state."""
    if run.drive_count and not person.called:
        _answer_call(run, person)


@step
def _answer_call(run: Run, person: Person) -> None:
    time, offered = appointment(run, person.id)
    if time >= run.now:
        return
    person.called = True
    dosed = offered and _needs_dose(person)
    if run.paper_campaign:
        day = day_at(run.days.address, int(time))
        day.unseen_calls -= 1
        day.doses += dosed
        run.totals.campaign_doses += dosed
    if dosed:
        _give_dose(run, person, time, 0)


@step
def _give_dose(run: Run, person: Person, time: float, ring: int) -> None:
    """Ring 0 is the campaign. Nobody is dosed twice by one ring, so it tells the doses apart."""
    key = subkey(key_at(run, time, chance.DOSE, person), ring)
    took = uniform(key, 0) < run.take
    kind = layout.LOG_RING_DOSE if ring else layout.LOG_CAMPAIGN_DOSE
    log(run, time, kind, int(took), person.id, -1)
    if not took:
        return
    person.immunity = layout.VACCINATED
    if person.state == layout.INCUBATING:
        _act_on_infection(run, person, time, key)
    elif uniform(key, 1) < run.protection_at_once:
        person.safe_from = min(person.safe_from, time)
    elif uniform(key, 2) < run.protection_later:
        person.safe_from = min(person.safe_from, time + run.days_to_protection)
    if uniform(key, 3) < run.vaccine_death_chance:
        person.vaccine_death_at = time + run.days_to_vaccine_death
        person.safe_from = min(person.safe_from, person.vaccine_death_at)


@passage
def _act_on_infection(run: Run, person: Person, time: float, key: Key) -> None:
    abort_days, soften_days = vaccine_windows(run, person)
    days = time - person.infected_at
    if days < abort_days and uniform(key, 1) < run.abort_chance:
        person.state, person.ends_at = layout.UNINFECTED, time
        run.totals.infections_aborted += time >= run.today
        log(run, time, layout.LOG_ABORTED, 0, person.id, -1)
    elif days < soften_days and uniform(key, 4) < run.soften_chance:
        person.severity = severity(run, True, uniform(key, 5))
