"""`fleetday plan`."""

from typing import Annotated

import typer

from sim.cli.flags import AsJson, Out, Play, Question, Source

Exact = Annotated[bool, typer.Option("--exact", help="Solve the MILP and report its bound.")]


def plan(
    question: Question,
    play: Play,
    scenario: Source,
    out: Out = None,
    exact: Exact = False,
    as_json: AsJson = False,
) -> None:
    """Make the best plan with every order known, at nominal times."""
    import sim
    from scenarios import load
    from sim.cli.terminal import say

    day = sim.plan(load(scenario, **question), exact=exact, **play)
    if out:
        day.write(out)
    say(day.summary.model_dump_json(indent=2))
