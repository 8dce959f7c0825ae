"""The one answer to: how long does this drive take if it sets off at this minute?"""

from collections.abc import Sequence
from functools import cache, partial
from math import exp
from statistics import NormalDist

import numpy as np

from core.roads.learning import Learnt
from core.roads.periods import QUARTER, Slowdown, find_quarter, list_factors
from core.roads.times import Phase, Timetable, TravelTimes
from core.roads.ways import Matrix, find_ways
from core.site.clock import DAY
from core.site.config import Site

BAD_RUN = 2  # spreads beyond the margin. Setting off early costs little, so it allows for more
NOTHING_LEARNT = Learnt()


class Roads:
    """Forecasts use the `expected` times, new promises the `cautious` ones, and early starts a `bad_run`.

    The paper's model, `priority`, has one time for all three: the site's guess, rounded up to whole slots.
    """

    def __init__(
        self, site: Site, learnt: Learnt = NOTHING_LEARNT, slowdowns: Sequence[Slowdown] = ()
    ) -> None:
        service, is_fleet = site.service, site.service.policy == "fleet"
        self._site, self.slowdowns = site, slowdowns
        self.learnt = learnt if is_fleet and service.learn_traffic else NOTHING_LEARNT
        self.stations = stations = site.station_names
        self.index = {name: place for place, name in enumerate(stations)}
        self._table = np.array(
            [[site.travel_minutes.get((a, b), 0) for b in stations] for a in stations]
        ).reshape(len(stations), len(stations))
        self._step = 1 if is_fleet else service.slot_minutes

        margin = is_fleet * NormalDist().inv_cdf(service.caution_percent / 100) * self.learnt.spread
        self.has_margins = margin > 0
        timetable_on = cache(self._make_timetable)
        at_pace = cache(
            lambda pace: TravelTimes(
                stations, service.stop_minutes, timetable_on, partial(self._make_table, pace)
            )
        )
        self.expected: TravelTimes = at_pace(1.0)
        self.cautious: TravelTimes = at_pace(exp(margin))
        self.bad_run: TravelTimes = at_pace(exp(margin + self.has_margins * BAD_RUN * self.learnt.spread))

        # Drives home go by the bare table, so that no estimate changes where a vehicle spends the night.
        self._quiet = find_ways(self._round(self._table)).minutes
        self.farthest: dict[str, int] = dict(
            zip(stations, self._quiet.max(axis=0, initial=0).tolist(), strict=True)
        )

    def times(self, margins: bool) -> TravelTimes:
        return self.cautious if margins else self.expected

    def minutes_home(self, station: str, home: str) -> int:
        """Return the length of the drive home in time off. From a station that is gone, it is nothing."""
        return int(self._quiet[self.index[station], self.index[home]]) if station in self.index else 0

    def _make_timetable(self, day: int) -> Timetable:
        start, end = (day - 1) * DAY, (day + 1) * DAY
        has_learnt = self.learnt.ratios is not None
        quarters = [find_quarter(self._site, m) if has_learnt else 0 for m in range(start, end, QUARTER)]
        # Each pair as one complex number, since finding unique rows is many times slower
        states = list_factors(self._site, (start, end), self.slowdowns) + 1j * np.repeat(quarters, QUARTER)
        phases, by_minute = np.unique(states, return_inverse=True)
        return Timetable(
            tuple(Phase(phase.real, int(phase.imag)) for phase in phases.tolist()),
            by_minute.astype(np.uint16).tobytes(),
        )

    def _make_table(self, pace: float, phase: Phase) -> Matrix:
        ratios = 1 if self.learnt.ratios is None else self.learnt.ratios[phase.quarter]
        return self._round(self._table * ratios * phase.factor * pace)

    def _round(self, minutes: np.typing.ArrayLike) -> Matrix:
        """Round to the nearest minute, and then up to whole steps. Every drive takes one at least."""
        whole = np.maximum(np.floor(np.asarray(minutes) + 0.5), self._table > 0)
        return np.asarray(-(-whole // self._step) * self._step, dtype=np.int32)
