"""What every part of a brief draws on, and the words that they share."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from ringfence.i18n import N_, _
from ringfence.planning.briefing.brief import BriefData, best_policy, lead_ranking
from ringfence.planning.briefing.changes import lead_results
from ringfence.planning.compare import PolicyResult
from ringfence.planning.fit.record import Fit
from ringfence.planning.ranking import Ranking
from ringfence.report.answered import stated
from ringfence.scenario import Scenario
from ringfence.settings import validate

#: Any other title is the user's, and stays as it was typed.
_EXAMPLE_TITLES = (
    N_("Smallpox in a city of 900,000"),
    N_("Smallpox in Japan, with old immunity"),
    N_("Ebola in a district of 300,000"),
    N_("A clade I mpox cluster in a town of 200,000"),
)


@dataclass(frozen=True)
class Entry:
    """A labelled line. One that is `missing` was not given, and is shown so that it is noticed."""

    label: str
    text: str
    missing: bool = False


@dataclass(frozen=True)
class Facts:
    data: BriefData

    @cached_property
    def scenario(self) -> Scenario:
        return validate(Scenario, self.data.scenario)

    @cached_property
    def results(self) -> dict[str, PolicyResult]:
        """The leading model's results. There are none if a fit failed."""
        return lead_results(self.data.comparison)

    @property
    def model(self) -> str:
        return self.data.comparison.results[0].model

    @property
    def has_opinions(self) -> bool:
        return any(result.model != self.model for result in self.data.comparison.results)

    @property
    def ranking(self) -> Ranking | None:
        return lead_ranking(self.data.comparison)

    @property
    def best(self) -> str | None:
        return best_policy(self.data.comparison)

    @property
    def reaches_target(self) -> bool:
        return bool(self.best and self.ranking and self.ranking.reaching)

    @property
    def fit(self) -> Fit | None:
        return self.data.comparison.fit

    @property
    def target(self) -> str:
        return stated(self.scenario.run.target)

    def title(self) -> str:
        name = self.scenario.name
        return _(name) if name in _EXAMPLE_TITLES else name

    def kind(self) -> str:
        return _("Planning exercise") if self.data.exercise else _("Outbreak brief")

    def masthead(self) -> list[Entry]:
        data = self.data
        return [
            Entry(_("Issued by"), data.issuer or _("Not given"), not data.issuer),
            Entry(_("Time of issue"), time_text(data.issued)),
            Entry(_("Next update"), data.next_update or _("Not given"), not data.next_update),
        ]


def time_text(moment: datetime) -> str:
    offset = f"{moment:%z}"
    zone = "UTC" if offset == "+0000" else f"UTC{offset[:3]}:{offset[3:5]}" if offset else ""
    return f"{moment:%Y-%m-%d %H:%M} {zone}".strip()


def unbroken(heading: str) -> str:
    """A column's heading without the line breaks that fit it to the terminal."""
    if not heading.isascii():
        return heading.replace("\n", "")
    return heading.replace("quaran-\n", "quaran").replace("-\n", "-").replace("\n", " ")
