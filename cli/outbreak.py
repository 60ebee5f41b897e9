"""`seirlab outbreak`."""

from typing import Annotated

from seirlab.cli.console import (
    Console,
    Initial,
    ScenarioArgument,
    Values,
    numbers,
    option,
    print_csv,
)


def outbreak(
    scenario: ScenarioArgument,
    values: Values = None,
    initial: Initial = None,
    threshold: Annotated[
        int | None, option("N", "The fewest further cases that make an outbreak. Default: 10.")
    ] = None,
    runs: Annotated[int | None, option("N", "Runs for each response. Default: 5000.")] = None,
    days: Annotated[int | None, option("N", "Days to run.")] = None,
    seed: Annotated[int | None, option("N", "The same seed gives the same result.")] = None,
) -> None:
    """Print the chance and size of a school outbreak under each response, as CSV."""
    from seirlab.workflows.opening import open_named
    from seirlab.workflows.outbreak.request import outbreak_as_asked
    from seirlab.workflows.outbreak.summary import outbreak_cautions, outbreak_rows

    asked = (numbers(values), numbers(initial), threshold, runs)
    request = outbreak_as_asked(open_named(scenario), Console(), *asked, days=days, seed=seed)
    Console().warn(*outbreak_cautions(request))
    print_csv(outbreak_rows(request), digits=6)
