"""`fleetday run`."""

from sim.cli.flags import AsJson, Out, Play, Question, SourceOrExample


def run(
    question: Question,
    play: Play,
    scenario: SourceOrExample = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Play a day in fast-forward."""
    from scenarios import load
    from sim import simulate
    from sim.cli.terminal import say

    day = simulate(load(scenario, **question), **play)
    if out:
        day.write(out)
    say(day.summary.model_dump_json(indent=2))
