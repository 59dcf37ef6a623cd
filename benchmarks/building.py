"""The building of building.toml in the live domain, with each floor's mass on its master node or on its joints."""

from pathlib import Path

import wind2fe as w2
from wind2fe.analysis.project import load_project


def mass_on_masters():
    load_project(Path(__file__).with_suffix(".toml")).structure.build()


def mass_on_joints():
    mass_on_masters()
    ops = w2.opensees()
    for master in set(ops.getRetainedNodes()):
        joints = set(ops.getConstrainedNodes(master))
        share = ops.nodeMass(master, 1) / len(joints)
        ops.mass(master, *[0.0] * 6)
        for joint in joints:
            ops.mass(joint, share, share, 0.0, 0.0, 0.0, 0.0)
