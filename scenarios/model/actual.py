"""What really happened on the day."""

from pydantic import Field

from scenarios.model.base import Model, Name, Time


class Served(Model):
    """Who really served an order, and when. No policy sees this."""

    order: Name
    vehicle: Name
    start: Time = Field(description="Of the service at the visit or the pickup.")
    delivery: Time | None = Field(None, description="The start of the service there, for a pair.")
