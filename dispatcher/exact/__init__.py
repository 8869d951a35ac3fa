"""The exact model: a MILP for small days at constant speed, solved by HiGHS."""

from dispatcher.exact.policy import Exact

__all__ = ["Exact"]
