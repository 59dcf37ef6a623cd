"""Fatigue of a pole's base weld and anchor rods: the equivalent static gust, and a life in a given climate."""

from wind2fe.checks.fatigue.assessment import Fatigue, assess_fatigue
from wind2fe.checks.fatigue.options import FatigueOptions

__all__ = ["Fatigue", "FatigueOptions", "assess_fatigue"]
