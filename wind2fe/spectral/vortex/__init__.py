"""Vortex shedding from poles, stacks and arms, on the model's own modes."""

from wind2fe.spectral.vortex.wind import Vortex

__all__ = ["Vortex"]
