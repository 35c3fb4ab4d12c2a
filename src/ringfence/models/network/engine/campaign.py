"""The mass campaign's timetable, and the stock that it shares with the rings.

People are ranked by a permutation, so anybody's appointment can be worked out when they are
touched, and the doses used are a known function of time. A run has up to two drives: the
campaign in place before `today`, and the one that replaces it.
"""

import math
from typing import Any

from ringfence.jit import passage, step
from ringfence.models.network.engine.chance import CALL, key_for, uniform
from ringfence.models.network.engine.layout import NEVER, Run
from ringfence.models.network.engine.structure import shuffled


@step
def _accepting(ranks: float, uptake: float) -> float:
    """How many of the first so many ranks accept a dose."""
    return float(math.floor(ranks * uptake + 1e-7))


@step
def doses_by(drive: Any, time: float) -> float:
    """Dose n, counting from 0, is given (n + ½) ÷ per_day after the start."""
    due = float(math.floor(max(time - drive.start, 0.0) * drive.per_day + 0.5))
    given: float = min(due, drive.most_doses)
    return given


@step
def campaign_doses(run: Run) -> float:
    """Doses given so far. The paper's campaign counts its own, one by one."""
    total = 0.0
    for number in range(0 if run.paper_campaign else run.drive_count):
        total += doses_by(run.drives[number], run.now)
    return total


@passage
def start_campaign(run: Run) -> None:
    policy, drive = run.policies[run.phase], run.drives[run.drive_count]
    drive.start = float(math.ceil(run.now))
    drive.per_day, drive.uptake, drive.first_rank = policy.campaign_per_day, policy.uptake, 0.0
    if run.drive_count:
        earlier = run.drives[0]
        drive.first_rank = float(math.ceil(earlier.most_doses / earlier.uptake - 1e-7))
    drive.most_doses = _accepting(max(run.population - drive.first_rank, 0.0), drive.uptake)
    run.drive_count += 1
    keep_within_stock(run)


@passage
def stop_campaign(run: Run) -> None:
    note_shortage(run)
    drive = run.drives[run.drive_count - 1]
    drive.most_doses = doses_by(drive, run.now)


@step
def keep_within_stock(run: Run) -> None:
    """End the latest drive where the stock, less what is held back for rings, runs out."""
    drive = run.drives[run.drive_count - 1]
    spare = run.stock - run.ring_doses - campaign_doses(run) - run.policies[run.phase].held_back
    drive.most_doses = min(drive.most_doses, doses_by(drive, run.now) + max(spare, 0.0))


@step
def note_shortage(run: Run) -> None:
    """Record it if the running drive has by now been cut short by the stock."""
    drive = run.drives[run.drive_count - 1]
    wanted = _accepting(run.population - drive.first_rank, drive.uptake)
    if drive.most_doses < min(wanted, (run.now - drive.start) * drive.per_day):
        run.totals.stock_out = 1


@passage
def take_ring_dose(run: Run) -> bool:
    """Take one dose from the stock, if there is one."""
    if run.stock < NEVER and run.ring_doses + campaign_doses(run) >= run.stock:
        run.totals.stock_out = 1
        return False
    run.ring_doses += 1
    run.totals.ring_doses += 1
    if run.stock < NEVER and run.drive_count:
        keep_within_stock(run)
    return True


@step
def appointment(run: Run, person: int) -> tuple[float, bool]:
    """When this person is called, and whether they are then offered a dose."""
    rank = float(shuffled(run, run.rank_key, person))
    later = run.drive_count == 2 and rank >= run.drives[1].first_rank
    drive = run.drives[int(later)]
    if run.paper_campaign:
        key = key_for(run.world_key, CALL, person)
        day = drive.start + math.floor(rank / drive.per_day)
        return day + uniform(key, 0), uniform(key, 1) < drive.uptake
    rank -= drive.first_rank
    dose = _accepting(rank, drive.uptake)
    if dose >= drive.most_doses:
        return NEVER, False
    return drive.start + (dose + 0.5) / drive.per_day, _accepting(rank + 1, drive.uptake) > dose
