"""What a day costs."""

from pydantic import Field

from scenarios.model.base import Amount, Model


class Weights(Model):
    """The weight of each figure in the cost. What is left unserved ranks before the cost."""

    distance: Amount = 1.0
    travel_time: Amount = 0.0
    duration: Amount = Field(0.0, description="From leaving the start to reaching the end.")
    vehicles: Amount = Field(0.0, description="Each vehicle of the fleet that is used.")
    shift: Amount = Field(0.0, description="The length of the shift of each vehicle used.")
    lateness: Amount = Field(1.0, description="Counts under soft windows only.")
    overtime: Amount = Field(1.0, description="Counts under soft windows only.")
    overload: Amount | None = Field(None, description="Given a weight, capacity is soft.")
    waiting_cost: Amount = 1.0
    preferences: Amount = 1.0
    changes: Amount = Field(0.0, description="Each change to an announced vehicle or time.")
    imbalance: Amount = Field(0.0, description="Squared working times, over the day's length.")
    money: Amount = Field(0.0, description="What the day costs at its `prices`.")


class Prices(Model):
    """The money that a day of rides costs."""

    public_per_minute: Amount = 0.21
    private_per_minute: Amount = 0.091
    fee: Amount = Field(10.0, description="For each rider in a private car.")
    count_owner: bool = Field(True, description="The fee is due for the car's owner too.")
