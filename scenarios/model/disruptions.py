"""What can go wrong in a day. The dispatcher learns of each at its `time`."""

from typing import Annotated, Any, Literal

from pydantic import Field

from scenarios.model.base import Model, Name, Number, Positive, Time, require_order


class Cancellation(Model):
    """A customer calls an order off."""

    type: Literal["cancellation"] = "cancellation"
    time: Time
    order: Name


class Breakdown(Model):
    """A vehicle stops for the rest of the day."""

    type: Literal["breakdown"] = "breakdown"
    time: Time
    vehicle: Name


class Area(Model):
    """A circle, whose radius is a distance."""

    x: Number
    y: Number
    radius: Positive


class Incident(Model):
    """Speeds are scaled for a while: on some classes, on legs that cross an area, or on all."""

    type: Literal["incident"] = "incident"
    time: Time
    until: Time
    factor: Positive
    classes: tuple[Annotated[int, Field(ge=1)], ...] = ()
    area: Area | None = None

    def model_post_init(self, _: Any) -> None:
        require_order(self.time, self.until)


Disruption = Annotated[Cancellation | Breakdown | Incident, Field(discriminator="type")]
