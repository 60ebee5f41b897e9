"""Python's results that come from a model."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from seirlab.components.figures.compare import comparison_figure
from seirlab.components.figures.curves import Drawing, compartments_figure
from seirlab.components.figures.fit import fitted_figure
from seirlab.components.figures.groups import by_group_figure
from seirlab.components.figures.outbreak import outbreak_figure
from seirlab.components.figures.stochastic import stochastic_figure
from seirlab.components.results.base import frame_of, plot_of, reporting
from seirlab.data.scenario_files import SavedScenario, to_json
from seirlab.data.spreadsheets import write_file
from seirlab.models.fitting.result import Fitted
from seirlab.models.scenario.measure_edits import with_measure
from seirlab.models.scenario.scenario import Scenario as ScenarioValue
from seirlab.models.solvers.solve import solve
from seirlab.models.solvers.stochastic.runs import StochasticRuns
from seirlab.models.solvers.trajectory import Trajectory
from seirlab.models.support.arguments import checked
from seirlab.models.support.errors import InputError, unknown
from seirlab.workflows.compare.request import ComparisonRequest
from seirlab.workflows.compare.summary import comparison_rows, comparison_sentence
from seirlab.workflows.curves import curve_labels
from seirlab.workflows.fit.summary import summary_figures, verdict
from seirlab.workflows.group_options import GroupOptions
from seirlab.workflows.groups.results import group_total_rows
from seirlab.workflows.groups.sources import groups_rows
from seirlab.workflows.opening import open_scenario_file
from seirlab.workflows.options import View
from seirlab.workflows.outbreak.request import OutbreakRequest
from seirlab.workflows.outbreak.summary import outbreak_rows, outbreak_sentence
from seirlab.workflows.saving import as_scenario_file
from seirlab.workflows.simulate.running import adjusted, run_rows
from seirlab.workflows.simulate.summary import run_notes
from seirlab.workflows.workspace import Workspace

GroupsLike = str | Path | pd.DataFrame
BandsLike = str | int | Sequence[int]


def group_options(
    groups: GroupsLike | None, country: str | None, bands: BandsLike | None
) -> GroupOptions:
    """A data frame is read as a file would be, with its index if that holds names."""
    if not isinstance(groups, pd.DataFrame):
        return GroupOptions(None if groups is None else Path(groups), country, bands)
    named = any(groups.index.names) or not pd.api.types.is_integer_dtype(groups.index)
    return GroupOptions(groups.to_csv(index=named).encode(), country, bands)


@dataclass(frozen=True, repr=False)
class Scenario:
    """A model with its values, dates, measures and counts. Its methods return copies."""

    _work: Workspace
    _view: View

    def __repr__(self) -> str:
        own = self._work.scenario
        title = f" {self._work.title!r}" if self._work.title else ""
        return f"<Scenario{title}: {own.model}, {own.start} to {own.end}>"

    def _with(self, scenario: ScenarioValue) -> "Scenario":
        return Scenario(self._work.replace(scenario=scenario), self._view)

    @checked
    def replace(
        self,
        *,
        set: Mapping[str, float] | None = None,
        initial: Mapping[str, float] | None = None,
        days: int | None = None,
        capacity: Mapping[str, float] | None = None,
    ) -> "Scenario":
        """A copy with other parameters, starting values, length, or capacity in people."""
        with reporting() as listener:
            changes = {"days": days, "capacity": capacity}
            return self._with(adjusted(self._work.scenario, listener, set, initial, **changes))

    @checked
    def with_groups(
        self,
        groups: GroupsLike | None = None,
        *,
        country: str | None = None,
        bands: BandsLike | None = None,
    ) -> "Scenario":
        """A copy with groups, from a table, a country or illustrative age bands."""
        with reporting() as listener:
            if not (options := group_options(groups, country, bands)).are_given:
                raise InputError("Give a table of groups, a `country` or `bands`.")
            return Scenario(*options.opened((self._work, self._view), listener))

    def groups(self) -> pd.DataFrame:
        """The table of its groups, which can be edited and given to `with_groups`."""
        if self._work.scenario.groups is None:
            raise InputError("This scenario has no groups.")
        return frame_of(groups_rows(self._work.scenario))

    @checked
    def with_measure(self, kind: str, start: dt.date | str, **fields: Any) -> "Scenario":
        """A copy with one more measure. `fields` are those of a measure in a scenario file."""
        with reporting() as listener:
            own = with_measure(self._work.scenario, kind, start, **fields)  # type: ignore[arg-type]
            added = own.measures[-1]
            if added.start > own.end or (added.end and added.end < own.start):
                listener.warn(f"{added.label} lies outside the run, {own.start} to {own.end}.")
            return self._with(own)

    @checked
    def save(self, path: str | Path) -> None:
        """Writes a scenario file, which `load`, the commands and the Saved page open."""
        write_file(Path(path), to_json(as_scenario_file(self._work, self._view)).encode())

    def to_frame(self) -> pd.DataFrame:
        """Every number that `set` can change: its name and its value."""
        knobs = self._work.scenario.knobs()
        return frame_of([("name", "value"), *((name, knob.value) for name, knob in knobs.items())])

    @checked
    def plot(self, log: bool = False) -> go.Figure:
        """The scenario's compartments over time."""
        with reporting():
            return Run(solve(self._work.scenario)).plot(log=log)


@dataclass(frozen=True, repr=False)
class Run:
    """One deterministic run, or many stochastic ones."""

    _run: Trajectory | StochasticRuns

    def __repr__(self) -> str:
        scenario = self._run.plan.scenario
        return " ".join(
            [
                f"<Run of {scenario.model}, {scenario.start} to {scenario.end}>",
                *run_notes(self._run),
            ]
        )

    def to_frame(self) -> pd.DataFrame:
        """The date, any group, and each state, after the run's number if it is stochastic."""
        return frame_of(run_rows(self._run))

    def group_totals(self) -> pd.DataFrame:
        """Each group's population and attack rate, and its totals on the last day."""
        return frame_of(group_total_rows(self._run))

    @checked
    def plot(
        self, curve: str | None = None, log: bool = False, by_group: bool = False
    ) -> go.Figure:
        """The compartments, or for stochastic runs the bands of one curve ("active" by default).

        With `by_group`, each group has a panel of its own.
        """
        run = self._run
        if by_group and not (isinstance(run, Trajectory) and run.plan.scenario.groups):
            raise InputError("`by_group` needs a scenario with groups, and a deterministic run.")
        if isinstance(run, Trajectory):
            if curve is not None:
                raise InputError("`curve` needs stochastic=True. One run shows every compartment.")
            if by_group:
                return plot_of(by_group_figure(Drawing(run, log=log), compartments_figure))
            return plot_of(compartments_figure(Drawing(run, log=log)))
        if (curve := curve or "active") not in (curves := curve_labels(run.plan.scenario)):
            raise unknown("curve", curve, curves)
        return plot_of(stochastic_figure(Drawing(solve(run.plan.scenario), log=log), run, curve))


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted scenario, with its estimates and their intervals."""

    _fitted: Fitted

    def __repr__(self) -> str:
        said = verdict(self._fitted)
        return f"<Fit: {said.text} Warnings: {len(self._fitted.result.warnings)}>"

    @property
    def scenario(self) -> Scenario:
        """The scenario with the fitted values. Comparisons and reports of it get intervals."""
        content = SavedScenario(scenario=self._fitted.scenario, result=self._fitted.result)
        return Scenario(*open_scenario_file(content))

    @property
    def summary(self) -> dict[str, object]:
        """The disease, the window, `r_start` with its interval, `r0` if known, and the `error`."""
        return summary_figures(self._fitted)

    def to_frame(self) -> pd.DataFrame:
        """A row for each free value, r_start and R0: knob, value, and lower and upper for 95%."""
        rows = ((e.knob, e.value, e.lower, e.upper) for e in self._fitted.every_estimate)
        return frame_of([("knob", "value", "lower", "upper"), *rows]).astype(
            {"lower": float, "upper": float}
        )

    @checked
    def plot(self, log: bool = False) -> go.Figure:
        """The fit against its counts, with its bands."""
        return plot_of(fitted_figure(self._fitted, log))


@dataclass(frozen=True, repr=False)
class Comparison:
    """Scenarios side by side, against a reference."""

    _request: ComparisonRequest

    def __repr__(self) -> str:
        return f"<{comparison_sentence(self._request)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each scenario: its peak, the peak's day, its totals, and what it averts."""
        return frame_of(comparison_rows(self._request))

    @checked
    def plot(self, log: bool = False) -> go.Figure:
        """The compared curve of each scenario."""
        return plot_of(comparison_figure(self._request, log, ""))


@dataclass(frozen=True, repr=False)
class OutbreakRisk:
    """The chance and size of an outbreak, with no response and with each one."""

    _request: OutbreakRequest

    def __repr__(self) -> str:
        return f"<{outbreak_sentence(self._request)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row for each response: the chance, the cases and the school days missed."""
        return frame_of(outbreak_rows(self._request))

    def plot(self) -> go.Figure:
        """The chance by coverage and by size, under each response."""
        return plot_of(outbreak_figure(self._request))


@dataclass(frozen=True, repr=False)
class Diseases:
    """The disease library, or one disease's figures. It has nothing to plot."""

    _rows: Sequence[Sequence[Any]]

    def __repr__(self) -> str:
        return repr(self.to_frame())

    def to_frame(self) -> pd.DataFrame:
        """The columns of `seirlab diseases`."""
        return frame_of(self._rows)
