"""Changes to a scenario as it is loaded: the flags of the commands and the keys of a study."""

from scenarios.overrides.applying import apply
from scenarios.overrides.keys import Overrides

__all__ = ["Overrides", "apply"]
