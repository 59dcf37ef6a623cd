"""What an analysis or an inspection returns."""

from wind2fe.results.result import SUMMARY_KINDS, BaseReaction, Case, Result, WindResult

__all__ = ["SUMMARY_KINDS", "BaseReaction", "Case", "Result", "WindResult"]
