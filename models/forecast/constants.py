"""The forecaster's tuned constants. `docs/users/forecasting.md` says on which data."""

from typing import NamedTuple


class Constants(NamedTuple):
    """Times are in weeks, and growth is the change in the log of a weekly total."""

    # Transmission
    persistence: float = 0.81  # the share of log R that is left after a week
    lift: float = 0.07  # of log R each week, as people relax and immunity wanes
    brake: float = 0.055  # on log R, times the root of incidence over its usual level
    curb: float = 0.15  # a high log R fades faster: it is divided by 1 + curb · log R
    bend: float = 0.7  # how much of a change in growth within the last week is believed
    season: float = 0.4  # the weight of earlier years, until the file shows its own
    sharing: float = 0.3  # how far a region's own growth gives way to that of all regions
    # A young outbreak has no rebounds behind it, and few errors to learn from
    young_weeks: float = 15.0
    young_shock: float = 0.25
    # Deaths and admissions, where they follow cases
    elasticity: float = 0.85  # they grow by this power of the cases
    death_lag: float = 2.5
    ratio_persistence: float = 0.55  # of the trend in their ratio to cases
    ratio_brake: float = 0.033
    # What is expected of a series before its own errors are seen
    drift: float = 0.11  # of growth
    noise: float = 0.11  # of a reported total
    # The spread of the paths
    shock: float = 0.9  # times the drift that the series has shown
    scatter: float = 1.3  # times the noise that it has shown
    tails: float = 6.0  # degrees of freedom


CONSTANTS = Constants()
