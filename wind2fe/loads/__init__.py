"""What a wind method is given and gives back, and its base class."""

from wind2fe.loads.cases import UNFACTORED, Basis, Combination, Forces, LoadCase, WindLoads
from wind2fe.loads.dynamics import Damping, Excitation, FreeSway, History, Simulation
from wind2fe.loads.wind import ServiceWind, Wind

__all__ = [
    "UNFACTORED",
    "Basis",
    "Combination",
    "Damping",
    "Excitation",
    "Forces",
    "FreeSway",
    "History",
    "LoadCase",
    "ServiceWind",
    "Simulation",
    "Wind",
    "WindLoads",
]
