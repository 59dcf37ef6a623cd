"""Where the posts, legs and columns of a steel structure stand on its supports."""

from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Indices
from wind2fe.model.snapshot import Model

UPRIGHT = 0.9
"""Rise over length."""


@dataclass(frozen=True, eq=False)
class Foot:
    """A support under an upright member that has a section."""

    tag: int
    """That of its supported node."""
    reaction_rows: Indices
    """Its rows in a table of reactions. There are several where springs of no length join nodes at one place."""
    posts: Indices
    """The upright lines that stand on it."""
    lone_end: int | None
    """Where one beam stands there with no other member: which of its ends that is."""


def _joints(model: Model) -> Indices:
    """A label for each node, shared by those that elements of no length join."""
    return model.groups(model.lines.ends[model.lengths <= 1e-9])


def supported_joints(model: Model) -> dict[int, Indices]:
    """The rows of reactions at each place where a support holds some element, by the tag of its first node."""
    joint_of = _joints(model)
    rows = np.flatnonzero(model.held[model.supports, :3].any(axis=1) & model.connected[model.supports])
    joints = joint_of[model.supports[rows]]
    at_each_joint = (rows[joints == joint] for joint in dict.fromkeys(joints.tolist()))
    return {int(model.tags[model.supports[rows[0]]]): rows for rows in at_each_joint}


def find_feet(model: Model) -> list[Foot]:
    if model.sections is None:
        return []
    joint_of = _joints(model)
    ends = model.lines.ends
    is_post = (np.abs(model.spans @ model.frame.up) > UPRIGHT * model.lengths) & (model.sections.kind_of >= 0)
    lower_ends = np.argmin(model.heights[ends], axis=1)
    lower_joints = joint_of[ends[np.arange(len(ends)), lower_ends]]
    member_counts = np.bincount(joint_of[model.edges[0]].ravel(), minlength=len(joint_of))

    feet = []
    for tag, rows in supported_joints(model).items():
        nodes = model.supports[rows]
        joint = joint_of[nodes[0]]
        posts = np.flatnonzero(is_post & (lower_joints == joint))
        bears_weight = (model.held[nodes, :3] @ np.abs(model.frame.up)).any()
        if len(posts) and bears_weight:
            is_lone_beam = member_counts[joint] == 1 and model.lines.is_beam[posts[0]]
            feet.append(Foot(tag, rows, posts, int(lower_ends[posts[0]]) if is_lone_beam else None))
    return feet
