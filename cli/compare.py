"""`seirlab compare`."""

from typing import Annotated

import typer

from seirlab.cli.console import (
    BandsOption,
    Console,
    CountryOption,
    GroupsOption,
    ScenarioArgument,
    option,
    print_csv,
)


def compare(
    scenario: ScenarioArgument,
    others: Annotated[list[str] | None, typer.Argument(help="More presets or files.")] = None,
    variations: Annotated[
        list[str] | None,
        option(
            "TOKEN", "A variation to compare, such as without:masks. Repeatable.", "--variation"
        ),
    ] = None,
    reference: Annotated[
        str | None, option("NAME", "The scenario that the others are compared with.")
    ] = None,
    output: Annotated[str | None, option("CURVE", "The curve whose peak is compared.")] = None,
    groups: GroupsOption = None,
    country: CountryOption = None,
    bands: BandsOption = None,
) -> None:
    """Print each scenario's peak, totals, and cases and deaths averted, as CSV."""
    from seirlab.data.scenario_files import open_scenario
    from seirlab.workflows.compare.comparing import compare_as_asked
    from seirlab.workflows.compare.summary import comparison_rows
    from seirlab.workflows.group_options import GroupOptions
    from seirlab.workflows.opening import open_named

    named = [(name, open_scenario(name)) for name in others or ()]
    asked = (named, variations or (), reference, output)
    grouping = GroupOptions(groups, country, bands)
    opened = grouping.opened(open_named(scenario), Console())
    request = compare_as_asked(opened, *asked, Console(), regroup=grouping.quietly)
    print_csv(comparison_rows(request), digits=12)
