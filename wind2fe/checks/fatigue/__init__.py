"""Fatigue of a pole's base weld and anchor rods: the equivalent static gust, and a life in a given climate."""

from wind2fe.checks.fatigue.assessment import Fatigue, of_structure
from wind2fe.checks.fatigue_options import FatigueOptions

__all__ = ["Fatigue", "FatigueOptions", "of_structure"]
