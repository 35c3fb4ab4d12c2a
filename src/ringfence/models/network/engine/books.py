"""The counts that are made up at midnight and at the end of a run."""

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.campaign import campaign_doses, note_shortage
from ringfence.models.network.engine.distancing import workplace_days_closed
from ringfence.models.network.engine.layout import NEVER, Run
from ringfence.models.network.engine.memory import day_at, log, person_at
from ringfence.models.network.engine.vaccination import keep_appointment


@step
def open_day(run: Run) -> None:
    day = day_at(run.days.address, run.day)
    day.cases = day.diagnoses = day.visits = day.doses = day.unseen_calls = 0
    run.visits_today = run.ring_1_visits_today = 0


@step
def close_day(run: Run) -> None:
    day = day_at(run.days.address, run.day)
    day.backlog, day.isolated, day.quarantined = run.backlog, run.isolated, run.quarantined
    run.totals.peak_backlog = max(run.totals.peak_backlog, run.backlog)
    if run.drive_count == 0:
        return
    if run.paper_campaign:
        drive = run.drives[0]
        before = (run.day - drive.start) * drive.per_day
        if before >= 0 and run.now == run.day + 1:
            day.unseen_calls += min(max(run.population - before, 0.0), drive.per_day)
    else:
        given = campaign_doses(run)
        day.doses += given - run.campaign_doses_logged
        run.campaign_doses_logged = given


@step
def open_books(run: Run) -> None:
    """Count from now on."""
    totals = run.totals
    totals.cases = totals.deaths = totals.vaccine_deaths = totals.infections_aborted = 0
    totals.diagnoses = totals.sent_home = totals.visits = totals.still_infected = 0
    totals.ring_doses = totals.campaign_doses = totals.stock_out = totals.campaign_launched = 0
    totals.peak_backlog, totals.peak_isolated = run.backlog, run.isolated
    totals.peak_quarantined = run.quarantined
    run.campaign_doses_before = campaign_doses(run)


@step
def close_books(run: Run) -> None:
    """Settle what was left to be worked out: past campaign calls, deaths and the last infection."""
    totals, last_end = run.totals, run.today
    for index in range(run.people.size):
        person = person_at(run.people.address, index)
        keep_appointment(run, person)
        by_vaccine = run.today <= person.vaccine_death_at <= run.now
        totals.vaccine_deaths += by_vaccine and not person.fatal
        if person.infected_at == NEVER:
            continue
        end = min(person.ends_at, person.vaccine_death_at)
        if end > run.now:
            totals.still_infected += 1
        elif person.state == layout.ILL:
            totals.deaths += person.fatal and end >= run.today
            log(run, end, layout.LOG_END, int(person.fatal), person.id, -1)
        last_end = max(last_end, min(end, run.now))
    totals.duration_days, totals.ended_at = last_end - run.today, run.now
    totals.workplace_days_closed = workplace_days_closed(run, last_end)
    totals.campaign_doses += campaign_doses(run) - run.campaign_doses_before
    campaign = run.levers[layout.CAMPAIGN]
    if campaign.state == layout.ON:
        note_shortage(run)
    totals.campaign_launched = campaign.state == layout.ON or totals.campaign_doses > 0
