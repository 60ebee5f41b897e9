"""Each study's claims, held against what SEIR Lab computes now. One module a study."""

from collections.abc import Callable, Iterator

from seirlab.data.claims import hubei, lockdown, masks, new_york, turning_points
from seirlab.data.claims.claim import Claim
from seirlab.models.support.errors import unknown
from seirlab.models.support.text import _

_CHECKS: dict[str, Callable[[], Iterator[Claim]]] = {
    "wuhan-lockdown": lockdown.claims,
    "new-york-contacts": new_york.claims,
    "hubei-stages": hubei.claims,
    "wuhan-masks": masks.claims,
    "turning-points": turning_points.claims,
}


def check_claims(study: str) -> list[Claim]:
    """Compute and judge each of a study's published claims."""
    if study not in _CHECKS:
        raise unknown(_("study"), study, _CHECKS)
    return list(_CHECKS[study]())
