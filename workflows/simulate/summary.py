"""What stochastic runs show and how they were made, for the chart and the command line."""

from seirlab.models.analysis.branching import extinction_probability
from seirlab.models.analysis.extinction import extinction, infected_at_start, is_under_way
from seirlab.models.solvers.stochastic.runs import FEWEST_RUNS, StochasticRuns
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support import formatting as fmt
from seirlab.models.support.notes import Doubt
from seirlab.models.support.text import _


def _probability(share: float) -> str:
    """Never rounds a probability to a certainty."""
    if 1e-300 < share < 0.001:
        return "<0.1%"
    if 0.995 <= share < 1 - 1e-6:
        return ">99%"
    return fmt.percent(share) if share >= 0.001 else "0%"


def dying_out(runs: StochasticRuns) -> str:
    """How often the outbreak dies out early; empty if there are too few runs to say."""
    plan, infected = runs.plan, infected_at_start(runs.plan)
    if is_under_way(plan):
        text = _("With {count} infected at the start, this outbreak has already taken off.")
        return text.format(count=fmt.people(infected))
    found = extinction(runs)
    if not runs.ever_infected.any():
        return _("Nobody is infected in any run.")
    if len(runs) < FEWEST_RUNS:
        return ""
    text = _(
        "The outbreak dies out before it reaches {size} people in {chance} of {runs} runs "
        "(95% interval {lower} to {upper})."
    )
    theory = extinction_probability(plan)
    if theory is not None:
        text = _(
            "The outbreak dies out before it reaches {size} people in {chance} of {runs} runs (95% "
            "interval {lower} to {upper}). Branching theory gives {theory}."
        )
    sentence = text.format(
        size=fmt.whole(found.take_off_size),
        chance=_probability(found.chance),
        runs=fmt.whole(len(runs)),
        lower=_probability(found.interval[0]),
        upper=_probability(found.interval[1]),
        theory=_probability(theory or 0),
    )
    if found.undecided:
        sentence += " " + _(
            "In {share} of the runs it is still small, but not over, on {date}."
        ).format(share=_probability(found.undecided / len(runs)), date=fmt.date(plan.scenario.end))
    return sentence


def how_made(runs: StochasticRuns) -> list[str]:
    """Sentences on the method and the seed, and on any runs left out or starts rounded."""
    method = {
        "exact": _("Method: exact, one event at a time (Gillespie). Seed {seed}."),
        "binomial": _(
            "Method: binomial steps, and single events while cases are few. Seed {seed}."
        ),
        "daily": _("Method: one binomial step a day, like the daily recursion. Seed {seed}."),
    }[runs.method]
    notes = [method.format(seed=runs.plan.scenario.seed)]
    if len(runs) < runs.asked:
        text = _(
            "Only {made} of the {asked} runs were made, because more would exceed the limit on "
            "computing."
        )
        notes.append(Doubt(text).format(made=fmt.whole(len(runs)), asked=fmt.whole(runs.asked)))
    infected = infected_at_start(runs.plan)
    if not is_under_way(runs.plan) and abs(infected - round(infected)) > 1e-6:
        text = _("The start has {count} infected, which each run rounds up or down at random.")
        notes.append(text.format(count=fmt.number(infected)))
    return notes


def run_notes(run: Trajectory | StochasticRuns) -> list[str]:
    """How stochastic runs were made, and how often they died out. `run_scenario` gives doubts."""
    if isinstance(run, Trajectory):
        return []
    return [
        text for text in (*how_made(run), dying_out(run)) if text and not isinstance(text, Doubt)
    ]
