"""What looks wrong in a contact matrix that can still be used."""

import numpy as np

from seirlab.models.scenario.groups import Groups
from seirlab.models.support import formatting as fmt
from seirlab.models.support.text import _, with_reason
from seirlab.models.support.value import Array

# Shares of the contacts between groups that only one side counts. Prem's have about 0.14.
_SLIGHT, _FAR = 0.05, 0.25


def _unmatched(totals: Array) -> float:
    between = totals.sum() - totals.trace()
    return float(np.abs(totals - totals.T).sum() / 2 / between) if between > 0 else 0.0


def group_warnings(groups: Groups) -> list[str]:
    """Every contact has two sides, so two groups should count the same number with each other."""
    people, matrix = groups.shares[:, None], groups.matrix
    totals = people * matrix
    gap = _unmatched(totals)
    if gap > _SLIGHT and _unmatched(people * matrix.T) < gap / 2:
        return [
            with_reason(
                _(
                    "The contact matrix looks transposed, but is used as given. Check that each "
                    "row holds one person's daily contacts with each group."
                ),
                _(
                    "The matrix agrees better with the populations when its rows and columns are "
                    "swapped."
                ),
            )
        ]
    if gap <= _FAR:
        return []
    row, column = np.unravel_index(np.argmax(totals - totals.T), totals.shape)
    text = with_reason(
        _(
            "The contact matrix is far from reciprocal, but is used as given. Check the contacts "
            "between '{row}' and '{column}'."
        ),
        _(
            "'{row}' has {given} contacts a day with '{column}', but the populations and the row "
            "of '{column}' imply {implied}."
        ),
    )
    return [
        text.format(
            row=groups.names[row],
            column=groups.names[column],
            given=fmt.number(matrix[row, column]),
            implied=fmt.number(totals[column, row] / people[row, 0]),
        )
    ]
