"""`seirlab rt`."""

from typing import TYPE_CHECKING, Annotated

from seirlab.cli.console import Console, DiseaseOption, option, print_csv
from seirlab.cli.reading_options import FileArgument, takes_counts

if TYPE_CHECKING:
    from seirlab.data.reading.options import ReadOptions


@takes_counts
def rt(
    reading: "ReadOptions",
    file: FileArgument,
    disease: DiseaseOption = None,
    si_mean: Annotated[float | None, option("DAYS", "The mean of the serial interval.")] = None,
    si_sd: Annotated[
        float | None, option("DAYS", "The serial interval's standard deviation.")
    ] = None,
    window: Annotated[
        int | None,
        option("DAYS", "The days in each estimate. Default: 7, or what suits the disease."),
    ] = None,
    series: Annotated[
        str | None, option("confirmed|admissions|deaths|level", "The series to use.")
    ] = None,
) -> None:
    """Print the reproduction number that the counts show as CSV: date, mean, lower, upper.

    A level has no Rt, and gets its trend: date, weekly_growth, lower, upper.
    """
    from seirlab.workflows.rt import RtOptions, rt_of_source, rt_rows

    method = {"series": series, "si_mean": si_mean, "si_sd": si_sd, "window": window}
    found = rt_of_source(file, reading, RtOptions.parse(method), Console(), disease)
    print_csv(rt_rows(found), digits=10)
