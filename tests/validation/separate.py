"""The separate calculations that the validation table cites. They use NumPy and SciPy, and nothing of wind2fe."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

TERRAINS = {"open": (0.065, 1.0, 6.0), "suburban": (0.3, 1.15, 5.25), "urban": (1.0, 1.33, 4.85)}
HEIGHTS = np.r_[np.linspace(0, 22, 11), np.linspace(22, 26.5, 5)[1:]]
DIAMETER, BORE, DENSITY = 1.016, 1.016 - 2 * 0.0222, 1.25


def stick():
    """The 26.5 m billboard in one plane, with lumped mass: its flexibility, circular frequencies and modes."""
    z = HEIGHTS[1:]
    low, high = np.minimum.outer(z, z), np.maximum.outer(z, z)
    flexibility = low**2 * (3 * high - low) / (6 * 200e9 * np.pi * (DIAMETER**4 - BORE**4) / 64)
    masses = np.zeros(len(HEIGHTS))
    for index, (start, end) in enumerate(pairwise(HEIGHTS)):
        per_length = 7850 * np.pi * (DIAMETER**2 - BORE**2) / 4 + (115 * 7 if start >= 22 else 0)
        masses[index : index + 2] += per_length * (end - start) / 2
    squares, shapes = eigh(np.linalg.inv(flexibility), np.diag(masses[1:]))
    return flexibility, np.sqrt(squares), shapes


def periods():
    return 2 * np.pi / stick()[1][:3]


@cache
def buffeting(terrain):
    """The top's gust loading factor at 40 m/s, and the first mode's aerodynamic damping, by direct quadrature."""
    z0, ratio, beta = TERRAINS[terrain]
    friction = ratio * 40 / (2.5 * np.log(10 / 0.065))
    across, up = np.meshgrid((np.arange(21) + 0.5) / 3 - 3.5, 22 + (np.arange(16) + 0.5) * 4.5 / 16)
    y, z = np.r_[across.ravel(), np.zeros(44)], np.r_[up.ravel(), (np.arange(44) + 0.5) / 2]
    letchford = 1.45 + 0.5 * (0.7 + np.log10(7 / 4.5)) * (0.5 - 0.2)
    drag = np.r_[np.full(across.size, letchford * 7 * 4.5 / across.size), np.full(44, 0.65 * DIAMETER / 2)]
    speed = 2.5 * friction * np.log(np.maximum(z, 10) / z0)
    time = 300 * (np.maximum(z, 10) / 300) ** (0.46 + 0.074 * np.log(z0)) / speed
    delay = np.hypot(16 * (y - y[:, None]), 10 * (z - z[:, None])) / ((speed + speed[:, None]) / 2)

    flexibility, circular, shapes = stick()
    to_nodes = np.array([np.interp(z, HEIGHTS, unit) for unit in np.eye(len(HEIGHTS))[1:]])
    mean = flexibility[-1] @ to_nodes @ (DENSITY / 2 * drag * speed**2)
    at_points = shapes.T @ to_nodes
    aerodynamic = at_points**2 @ (DENSITY * drag * speed) / (2 * circular)

    first = circular[0] / (2 * np.pi)
    frequencies = np.unique(np.r_[np.geomspace(1e-4, 20, 150), first * np.linspace(0.7, 1.3, 90)])
    spectrum = []
    for n in frequencies:
        omega = 2 * np.pi * n
        transfer = shapes[-1] / (circular**2 - omega**2 + 2j * (0.01 + aerodynamic) * circular * omega)
        gusts = 4 * beta * friction**2 * time / (1 + 70.8 * (n * time) ** 2) ** (5 / 6)
        weights = transfer @ at_points * DENSITY * drag * speed * np.sqrt(gusts)
        spectrum.append((weights @ np.exp(-n * delay) @ weights.conj()).real)
    variance = np.trapezoid(spectrum, frequencies) + spectrum[0] * frequencies[0]
    return 1 + peak_factor(first) * np.sqrt(variance) / mean, aerodynamic[0]


def peak_factor(frequency):
    root = np.sqrt(2 * np.log(3600 * frequency))
    return root + 0.5772 / root


def acceleration_of_the_600_ft_building():
    """By ASCE 7's commentary, in feet and slugs: 90 mph in exposure B, 0.2 Hz, 1 % damping, Cfx = 1.3."""
    z_bar, height, width, n1 = 360, 600, 100, 0.2
    mean_speed = 0.45 * (z_bar / 33) ** (1 / 4) * 90 * 88 / 60
    intensity = 0.3 * (33 / z_bar) ** (1 / 6)
    reduced = n1 * 320 * (z_bar / 33) ** (1 / 3) / mean_speed
    eta = n1 / mean_speed * np.array([4.6 * height, 4.6 * width, 15.4 * width])
    rh, rb, rl = 1 / eta - (1 - np.exp(-2 * eta)) / (2 * eta**2)
    resonance = np.sqrt(7.47 * reduced / (1 + 10.3 * reduced) ** (5 / 3) * rh * rb * (0.53 + 0.47 * rl) / 0.01)
    load_coefficient = 1.65 ** (1 / 7) / (1 / 7 + 2)
    modal_mass = 0.3727 * width**2 * height / 3
    force = 0.002377 * width * height * 1.3 * mean_speed**2
    return peak_factor(n1) * 0.85 * force * intensity * load_coefficient * resonance / modal_mass
