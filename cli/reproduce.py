"""`seirlab reproduce`."""

import dataclasses
import json
import textwrap
from typing import Annotated

import typer


def reproduce(
    study: Annotated[str | None, typer.Argument(help="Default: all five.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """Check the studies' claims against what is computed now."""
    from seirlab.data.claims import check_claims
    from seirlab.data.claims.claim import claim_value
    from seirlab.data.presets import papers

    found = [
        (name, claim) for name in ([study] if study else papers()) for claim in check_claims(name)
    ]
    if as_json:
        rows = [{"study": name, **dataclasses.asdict(claim)} for name, claim in found]
        typer.echo(json.dumps(rows, indent=1))
        return
    for name, claim in found:
        published, computed = (
            claim_value(v, claim.unit) for v in (claim.published, claim.computed)
        )
        typer.echo(f"{claim.verdict:10}{name}: {claim.claim}")
        values = f"Published: {published}. Computed: {computed}. Tolerance: {claim.tolerance}."
        for line in (values, *textwrap.wrap(claim.reason, 88)):
            typer.echo(" " * 10 + line)
