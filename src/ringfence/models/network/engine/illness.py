"""One person's infection: its severity, its stages, and when it is diagnosed unprompted."""

from typing import Any

from ringfence.jit import step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.chance import exponential, key_for, length, uniform
from ringfence.models.network.engine.layout import MOST_STAGES, NEVER, Key, Person, Run
from ringfence.models.network.engine.memory import log, person_at
from ringfence.models.network.engine.people import mark_infected
from ringfence.models.network.engine.queues import push


@step
def key_at(run: Run, time: float, purpose: int, person: Person) -> Key:
    """The key of a draw that was made at this time. Luck changes at `today`; the past does not."""
    return key_for(run.past_key if time < run.today else run.future_key, purpose, person.id)


@step
def infect(run: Run, index: int, source: int, setting: int) -> None:
    person = person_at(run.people.address, index)
    person.state, person.infected_at, person.safe_from = layout.INCUBATING, run.now, 0.0
    mark_infected(run, person.id)
    key = key_at(run, run.now, chance.INCUBATION, person)
    person.severity = severity(run, person.immunity != layout.UNVACCINATED, uniform(key, 0))
    days = length(run.incubation, key, 1)
    if run.windows_delay_onset:
        days = max(days, vaccine_windows(run, person)[1])
    person.onset_at = run.now + days
    push(run, run.events, person.onset_at, layout.ONSET, index, 0)
    log(run, run.now, layout.LOG_INFECTION, setting, person.id, source)


@step
def severity(run: Run, vaccinated: bool, draw: float) -> int:
    found = 0
    for each in range(run.severity_count - 1):
        found += draw >= run.severity_below[int(vaccinated), each]
    return found


@step
def vaccine_windows(run: Run, person: Person) -> tuple[float, float]:
    """For how many days after infection a dose can abort it, and can soften it."""
    key = key_at(run, person.infected_at, chance.WINDOWS, person)
    abort = length(run.abort_window, key, 0)
    return abort, abort + length(run.soften_window, key, 1)


@step
def _stage(run: Run, person: Person, number: int) -> Any:
    return run.stages[person.severity * MOST_STAGES + number]


@step
def lay_out_course(run: Run, person: Person) -> bool:
    """Put this person's illness into `run.course_*`. Returns whether it ends in death."""
    key = key_at(run, person.onset_at, chance.COURSE, person)
    time, load = person.onset_at, 0.0
    run.course_time[0], run.course_load[0] = time, load
    for number in range(run.stage_count):
        stage = _stage(run, person, number)
        days = length(stage.days, key, 2 * number)
        time, load = time + days, load + days * stage.infectivity
        run.course_time[number + 1], run.course_load[number + 1] = time, load
        run.course_stages = number + 1
        if stage.death > 0 and uniform(key, 2 * number + 1) < stage.death:
            return True
    return False


@step
def load_by(run: Run, person: Person, time: float) -> float:
    """The infectivity accumulated by this time in the course that is laid out."""
    load = 0.0
    for number in range(run.course_stages):
        days = min(time, run.course_time[number + 1]) - run.course_time[number]
        load += max(days, 0.0) * _stage(run, person, number).infectivity
    return load


@step
def time_of_load(run: Run, person: Person, load: float) -> float:
    """The inverse of `load_by`, for a load that the course reaches."""
    number = 0
    for each in range(1, run.course_stages):
        number += run.course_load[each] < load
    rest = (load - run.course_load[number]) / _stage(run, person, number).infectivity
    time: float = run.course_time[number] + rest
    return time


@step
def schedule_diagnosis(run: Run, index: int) -> None:
    """Diagnosis comes when its integrated rate reaches an exponential draw.

    The draw is the same when awareness makes this run again, so a faster rate can only bring
    the diagnosis forward. The course must be laid out.
    """
    person = person_at(run.people.address, index)
    left = exponential(key_at(run, person.onset_at, chance.DETECTION, person), 0)
    person.diagnosis_at = NEVER
    for number in range(run.course_stages):
        begin, end = run.course_time[number], run.course_time[number + 1]
        change = min(max(run.aware_at, begin), end)
        for aware in range(2):
            start, days = (change, end - change) if aware else (begin, change - begin)
            rate = _stage(run, person, number).diagnosis_rate[aware, int(person.alerted)]
            if rate * days > left:
                if start + left / rate < person.ends_at:
                    person.diagnosis_at = max(start + left / rate, run.now)
                    push(run, run.events, person.diagnosis_at, layout.DIAGNOSIS, index, 0)
                return
            left -= rate * days


@step
def is_at_large(person: Person, time: float) -> bool:
    """Ill and undiagnosed."""
    ill = (person.state == layout.ILL) & (time < person.ends_at)
    return bool(ill & (person.visit != layout.DIAGNOSED))


@step
def become_aware(run: Run) -> None:
    """The community learns of the outbreak, which changes everybody's rate of diagnosis."""
    run.aware_at = run.now
    for index in range(run.people.size):
        person = person_at(run.people.address, index)
        if is_at_large(person, run.now):
            lay_out_course(run, person)
            schedule_diagnosis(run, index)
