"""The timetables of the campaign and of health workers' doses, and the stock that rings share.

People are ranked by a permutation and each day's doses are in the calendar, so anybody's
appointment can be worked out when they are touched. A drive has up to two stretches: the one in
place before `today`, and the one that replaces it. Health workers come before the campaign, for
vaccinators and for stock.
"""

import math
from typing import Any

from ringfence.jit import step
from ringfence.models.network.engine.books import todays
from ringfence.models.network.engine.calendar import page_of
from ringfence.models.network.engine.layout import (
    DRIVES,
    EVERYBODY,
    NEVER,
    STAFF,
    Run,
    floats,
    integers,
    record,
)

#: The ranks from `first_rank` on get the doses from number `first_dose` on.
_STRETCH = record(**floats("first_rank", "first_dose", "uptake"))
#: Of today's doses, `wanted` would be given but for the stock, and `batch` will be.
_DRIVE = record(
    stretches=(_STRETCH, 2),
    **integers("stretch_count", "first_day"),
    **floats("start", "most_doses", "doses_before", "per_day", "wanted", "batch"),
)
STATE = record(
    each=(_DRIVE, DRIVES), **floats("ring_doses", "given_before"), restocked="?", begun="?"
)


@step
def _accepting(ranks: float, uptake: float) -> float:
    """How many of the first so many ranks accept a dose."""
    return float(math.floor(ranks * uptake + 1e-7))


@step
def _given_today(run: Run, drive: Any) -> float:
    """The day's dose n, counting from 0, is given (n + ½) ÷ per_day after midnight."""
    given: float = min(float(math.floor((run.now - run.day) * drive.per_day + 0.5)), drive.batch)
    return given


@step
def _given(run: Run, number: int) -> float:
    drive = run.drives.each[number]
    given: float = drive.doses_before + _given_today(run, drive)
    return given


@step
def start_drive(run: Run, number: int) -> None:
    drive = run.drives.each[number]
    stretch, earlier = drive.stretches[drive.stretch_count], drive.stretches[0]
    if drive.stretch_count:
        stretch.first_dose = drive.most_doses
        stretch.first_rank = float(math.ceil(drive.most_doses / earlier.uptake - 1e-7))
    else:
        drive.first_day = run.day
    stretch.uptake = run.policy.drives[number].uptake
    people = run.place.unvaccinated_health_workers if number == STAFF else run.place.population
    willing = _accepting(max(people - stretch.first_rank, 0.0), stretch.uptake)
    drive.most_doses, drive.start = stretch.first_dose + willing, float(math.ceil(run.now))
    drive.stretch_count += 1
    run.drives.begun = True
    if run.now == run.day:
        plan_doses(run)
    else:
        page_of(run, run.now).doses_before[number] = drive.doses_before


@step
def stop_drive(run: Run, number: int) -> None:
    drive = run.drives.each[number]
    _note_shortage(run, drive)
    drive.wanted = drive.batch = _given_today(run, drive)
    drive.most_doses = drive.doses_before + drive.batch


@step
def plan_doses(run: Run) -> None:
    """At midnight, share out the day's vaccinators and the stock."""
    policy, page = run.policy, page_of(run, run.now)
    spare = policy.staffing.doses_per_day
    for number in range(STAFF, EVERYBODY - 1, -1):
        drive = run.drives.each[number]
        drive.per_day = min(policy.drives[number].per_day, spare) if drive.start <= run.now else 0.0
        drive.wanted = drive.batch = min(drive.per_day, drive.most_doses - drive.doses_before)
        spare -= drive.batch
        page.doses_before[number], page.doses_per_day[number] = drive.doses_before, drive.per_day
    _keep_within_stock(run)


@step
def count_doses(run: Run) -> None:
    """Enter the day's doses in the books."""
    totals, day = run.books.totals, todays(run)
    for number in range(DRIVES):
        drive = run.drives.each[number]
        _note_shortage(run, drive)
        given = _given_today(run, drive)
        if run.now == run.day + 1 and drive.batch < drive.wanted:
            drive.most_doses = drive.doses_before + given
        drive.doses_before += given
        drive.wanted = drive.batch = 0.0
        day.doses += given
        if number == STAFF:
            totals.health_worker_doses += given
            day.health_worker_doses += given
        else:
            totals.campaign_doses += given
            day.campaign_doses += given


@step
def has_doses_to_give(run: Run) -> bool:
    everybody, staff = run.drives.each[EVERYBODY], run.drives.each[STAFF]
    return bool(
        everybody.doses_before < everybody.most_doses or staff.doses_before < staff.most_doses
    )


@step
def restock(run: Run) -> None:
    """At `today`, count the stock afresh if the history says what is left."""
    drives = run.drives
    drives.restocked = run.vaccine.stock_today >= 0
    drives.given_before = (
        drives.ring_doses + drives.each[EVERYBODY].doses_before + drives.each[STAFF].doses_before
    )


@step
def _in_stock(run: Run) -> float:
    stock = (
        run.vaccine.stock_today + run.drives.given_before
        if run.drives.restocked
        else run.vaccine.stock
    )
    left: float = stock - run.drives.ring_doses
    return left - _given(run, EVERYBODY) - _given(run, STAFF) if run.drives.begun else left


@step
def _keep_within_stock(run: Run) -> None:
    """End today's batches where the stock, less what is held back for rings, runs out."""
    spare = _in_stock(run)
    for number in range(STAFF, EVERYBODY - 1, -1):
        drive, held_back = run.drives.each[number], run.policy.drives[number].held_back
        given = _given_today(run, drive)
        drive.batch = min(drive.batch, given + max(spare - held_back, 0.0))
        spare -= drive.batch - given


@step
def _note_shortage(run: Run, drive: Any) -> None:
    if drive.batch < min(drive.wanted, (run.now - run.day) * drive.per_day):
        run.books.totals.stock_out = 1


@step
def take_ring_doses(run: Run, wanted: float) -> float:
    """Take so many doses from the stock, or all that there are. Returns the number taken."""
    taken = min(wanted, _in_stock(run))
    if taken < wanted:
        run.books.totals.stock_out = 1
    run.drives.ring_doses += taken
    run.books.totals.ring_doses += taken
    todays(run).doses += taken
    if run.drives.begun and _in_stock(run) < NEVER:
        _keep_within_stock(run)
    return taken


@step
def share_called(run: Run) -> float:
    """The share of all people who have had a dose from the campaign."""
    share: float = _given(run, EVERYBODY) / run.place.population
    return share


@step
def past_appointment(run: Run, number: int, rank: float) -> tuple[bool, float]:
    """Whether the drive has passed this rank, and the time of its dose: NEVER for a refusal."""
    drive = run.drives.each[number]
    later = drive.stretch_count == 2 and rank >= drive.stretches[1].first_rank
    stretch = drive.stretches[int(later)]
    before = _accepting(rank - stretch.first_rank, stretch.uptake)
    dose = stretch.first_dose + before
    if dose >= _given(run, number):
        return False, NEVER
    if _accepting(rank - stretch.first_rank + 1, stretch.uptake) == before:
        return True, NEVER
    day, last = drive.first_day, run.day
    while day < last:
        middle = (day + last + 1) // 2
        if page_of(run, float(middle)).doses_before[number] <= dose:
            day = middle
        else:
            last = middle - 1
    page = page_of(run, float(day))
    return True, day + (dose - page.doses_before[number] + 0.5) / page.doses_per_day[number]
