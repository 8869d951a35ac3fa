"""What is known about delays: distributions, and masses over intervals."""

from typing import Annotated, Any, Literal

from pydantic import Field

from scenarios.model.base import Amount, Model, Place, Positive, Share


class Moments(Model):
    """A distribution given by its mean and its coefficient of variation."""

    mean: Positive = 1.0
    cv: Annotated[Amount, Field(le=10)]


class Triangular(Model):
    """A distribution given by its least, likeliest and greatest value."""

    low: Amount
    mode: Amount
    high: Amount

    def model_post_init(self, _: Any) -> None:
        if not self.low <= self.mode <= self.high:
            raise ValueError("it needs low <= mode <= high")


class Mass(Model):
    """A share of belief that the delay is somewhere in an interval, and no more than that."""

    mass: Share
    factor: tuple[Amount, Amount] | None = None
    minutes: tuple[Amount, Amount] | None = None

    def model_post_init(self, _: Any) -> None:
        if (self.factor is None) == (self.minutes is None):
            raise ValueError('give either "factor" or "minutes"')
        low, high = self.factor or self.minutes or (0, 0)
        if high < low:
            raise ValueError(f"the interval is reversed; write [{high:g}, {low:g}]")


class Delay(Model):
    """One model of a delay. `unit` says what the values of a distribution mean."""

    lognormal: Moments | None = None
    gamma: Moments | None = None
    triangular: Triangular | None = None
    observed: Annotated[tuple[Amount, ...], Field(min_length=1)] | None = None
    belief: Annotated[tuple[Mass, ...], Field(min_length=1, max_length=32)] | None = None
    unit: Literal["factor", "minutes"] = "factor"

    def model_post_init(self, _: Any) -> None:
        given = (self.lognormal, self.gamma, self.triangular, self.observed, self.belief)
        if sum(model is not None for model in given) != 1:
            raise ValueError("give one of lognormal, gamma, triangular, observed and belief")
        if self.belief and abs((total := sum(part.mass for part in self.belief)) - 1) > 1e-6:
            raise ValueError(f"the masses sum to {total:g}, not 1")
        if self.belief and self.unit != "factor":
            raise ValueError('a belief takes no "unit"; write "minutes" in each of its intervals')


class LegDelay(Model):
    """The delay of one leg, in one direction. Places match by their coordinates."""

    origin: Place
    destination: Place
    delay: Delay


class Delays(Model):
    """The delay models of a day. The most specific one applies; `day` multiplies them all."""

    travel: Delay | None = None
    service: Delay | None = None
    day: Delay | None = None
    classes: dict[Annotated[int, Field(ge=1)], Delay] = {}
    legs: tuple[LegDelay, ...] = ()

    def model_post_init(self, _: Any) -> None:
        day = self.day
        if day and (day.unit == "minutes" or any(part.minutes for part in day.belief or ())):
            raise ValueError('the delay shared by the whole "day" is a factor, not minutes')
