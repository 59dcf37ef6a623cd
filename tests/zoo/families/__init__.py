"""The families of the zoo. Each is a function that draws the sizes of one ordinary structure from a random source."""

import random

from zoo.families import buildings, poles, roofs, signs, towers

_GENERATORS = (
    poles.plain_pole,
    poles.stepped_pole,
    poles.tapered_pole,
    poles.propped_pole,
    poles.guyed_pole,
    poles.stack,
    poles.fitted_stack,
    signs.mast_arm,
    signs.gantry,
    signs.two_post_sign,
    signs.rooftop_sign,
    towers.k_tower,
    towers.x_tower,
    towers.waisted_tower,
    towers.forked_tower,
    roofs.roof_truss,
    roofs.arch,
    roofs.flat_portal,
    roofs.pitched_portal,
    buildings.plain_building,
    buildings.split_level_building,
    buildings.podium_building,
    buildings.shear_wall_building,
    buildings.tall_building,
    buildings.damped_building,
)
FAMILIES = {generator.__name__.replace("_", "-"): generator for generator in _GENERATORS}


def generate(family, seed):
    """The structure of that family and seed, which is the same on every machine."""
    return FAMILIES[family](random.Random(f"{family} {seed}"))
