"""The mixing model's daily rates, solved to give a scenario's spread and generation time.

Someone who turns infectious spreads away from home that same day, and at home from the next. Their
household is quarantined each morning with chance ρ. They therefore have 1/ρ days away from home on
average, and one fewer at home.
"""

from typing import NamedTuple

from ringfence.i18n import N_
from ringfence.models.contract import Unsupported
from ringfence.models.daily_steps import daily_chance, illness_of
from ringfence.scenario import Scenario


class Calibration(NamedTuple):
    """Daily rates and chances as in the engine's `Rates`, and what had to give."""

    home_spread: float
    site_spread: float
    general_spread: float
    to_late: float
    to_infectious: float
    to_quarantine: float
    housemates: float
    notes: tuple[str, ...] = ()

    @property
    def _home_exit(self) -> float:
        """A housemate's daily chance of ceasing to be at risk, by infection or quarantine."""
        return self.to_quarantine + (1 - self.to_quarantine) * self.home_spread

    @property
    def at_home(self) -> float:
        """Housemates infected by a household's first case, if nobody is immune."""
        return self.housemates * (1 - self.to_quarantine) * self.home_spread / self._home_exit

    @property
    def away(self) -> float:
        return (self.site_spread + self.general_spread) / self.to_quarantine

    @property
    def days_to_transmission(self) -> float:
        """The mean time from turning infectious to infecting someone."""
        total, away_days = self.at_home + self.away, 1 / self.to_quarantine - 1
        home_share = self.at_home / total if total else 0
        return home_share / self._home_exit + (1 - home_share) * away_days

    @property
    def generation_days(self) -> float:
        return 1 / self.to_late + 1 / self.to_infectious + self.days_to_transmission


def calibrate(scenario: Scenario) -> Calibration:
    found, housemates = daily_chance(scenario.detection.aware_days), scenario.population.housemates
    illness = illness_of(scenario)
    share, generation_days = illness.spread(found).share, illness.spread(0).generation_days
    household, workplace, casual = (share * part for part in scenario.r0_parts)
    notes = []

    attack = household / housemates if housemates else 0.0
    if attack > 1 - found:
        notes.append(
            N_(
                "Households are quarantined too soon to carry all the spread at home, "
                "so the rest is moved to workplaces."
            )
        )
        workplace += (attack - (1 - found)) * housemates
        home_spread = 1.0
    else:
        home_spread = min(1, attack * found / (1 - found) / (1 - attack)) if attack else 0.0
    spread = Calibration(home_spread, workplace * found, casual * found, 1, 1, found, housemates)

    incubation = generation_days - spread.days_to_transmission
    window = scenario.vaccine.post_exposure_window_days
    if incubation < 0 or not illness.recognisable.any():
        raise Unsupported(
            N_("Its cases spread until they are isolated, and here most would recover first.")
        )
    if incubation < 2:
        notes.append(N_("Its generation time cannot be made as short as the scenario's."))
    early = max(1.0, min(window, incubation - 1))
    if early < window and scenario.vaccine.post_exposure_protection:
        note = N_("The vaccine's window is cut to {days} days, to keep the generation time.")
        notes.append(note.format(days=f"{early:.1f}"))
    return spread._replace(
        to_late=1 / early, to_infectious=daily_chance(incubation - early), notes=tuple(notes)
    )
