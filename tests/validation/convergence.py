"""A 40 m pole in ever more elements, against the continuous beam. Prints the table of docs/validation.md."""

import numpy as np
from scipy.integrate import quad

import wind2fe as w2

HEIGHT, EI, MASS, WIDTH, SPEED = 40.0, 4e9, 400.0, 1.0, 45.0
COUNTS = (1, 2, 4, 8, 16, 32)


def continuous():
    """Frequency by beam theory; shear, moment and sway by integrating ASCE 7-16's load in exposure C."""

    def load(z):
        return 0.613 * 2.01 * (max(z, 4.572) / 274.32) ** (2 / 9.5) * 0.85 * SPEED**2 * 0.85 * 2.0 * WIDTH

    def integral(weight):
        return quad(lambda z: load(z) * weight(z), 0, HEIGHT, points=[4.572])[0]

    frequency = 1.875104**2 / (2 * np.pi * HEIGHT**2) * np.sqrt(EI / MASS)
    weights = lambda z: 1, lambda z: z, lambda z: z**2 * (3 * HEIGHT - z) / (6 * EI)
    return np.array([frequency, *map(integral, weights)])


def errors(count):
    """Of the four figures, as shares."""
    ops = w2.opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range(count + 1):
        ops.node(node, 0.0, HEIGHT * node / count)
    ops.fix(0, 1, 1, 1)
    for node in range(count):
        ops.element("elasticBeamColumn", node + 1, node, node + 1, 0.05, 2e11, EI / 2e11, 1, "-mass", MASS)
    pole = w2.Members(width=f"{WIDTH} m", shape="flat")
    wind = w2.Asce7("7-16", speed=f"{SPEED} m/s", exposure="C", kd=0.85, gust_factor=0.85, directions="+x")
    result = w2.analyze(w2.attach("N-m"), pole, wind)
    ops.wipe()
    figures = [result.cases[0].figures[name] for name in ("base_shear", "overturning_moment", "top_displacement")]
    return np.array([result.modes.frequencies[0], *figures]) / continuous() - 1


if __name__ == "__main__":
    for count in COUNTS:
        print(f"| {count} |", " | ".join(f"{round(100 * error, 2) + 0.0:+.2f} %" for error in errors(count)), "|")
