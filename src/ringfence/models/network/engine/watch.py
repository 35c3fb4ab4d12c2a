"""Following up visited contacts, and counting those who are watched for fever."""

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.calendar import page_of
from ringfence.models.network.engine.layout import NEVER, Person, Run, floats, record

#: The people whose watch will end, and who take a check each midnight; and those watched for good.
STATE = record(**floats("checked", "endless"))


@step
def level_of(run: Run, person: Person) -> int:
    """The visit level. Somebody whose follow-up has ended counts as unvisited."""
    holds = (person.visit == layout.DIAGNOSED) | (run.now < person.followed_until)
    return int(person.visit) if holds else layout.UNVISITED


@step
def count_watched(run: Run, until: float, change: float) -> None:
    if until == NEVER:
        run.watch.endless += change
    elif until >= run.day:
        run.watch.checked += change
        page_of(run, until).watches_ending += change


@step
def end_watch(run: Run, person: Person) -> None:
    if person.watched:
        person.watched = False
        count_watched(run, float(person.followed_until), -1.0)


@step
def follow_up(run: Run, person: Person, watch: bool) -> None:
    """Start this person's follow-up afresh. A watch that is running goes on with it."""
    watch |= person.watched and run.now < person.followed_until
    end_watch(run, person)
    person.followed_until = run.now + run.policy.tracing.follow_up_days
    person.watched = watch
    if watch:
        count_watched(run, float(person.followed_until), 1.0)


@step
def end_todays_watches(run: Run) -> None:
    if run.watch.checked > 0:
        run.watch.checked -= page_of(run, float(run.day)).watches_ending
