"""The trials of the quick sample that break their law today, by cause.

Each is a strict expected failure: once its cause is mended, the test fails until its line is taken out.
"""

KNOWN_FAILURES: dict[str, tuple[str, ...]] = {
    "One mode stands for the response, and the top is the highest node": (
        "damped-building:0:trifle:tuned-mass:dynamics",
        "plain-pole:0:trifle:rod:dynamics",
        "shear-wall-building:0:trifle:tuned-mass:dynamics",
        "split-level-building:0:trifle:tuned-mass:dynamics",
        "tapered-pole:0:trifle:sprung-mass:sway",
        "x-tower:0:trifle:rod:dynamics",
        "x-tower:0:trifle:rod:loads",
    ),
    "Buckling lengths are read from the topology": (
        "gantry:0:trifle:rod:steel",
        "guyed-pole:0:trifle:rod:steel",
        "plain-pole:0:trifle:rod:steel",
    ),
    "A ladder counts as part of the shaft that sheds vortices": ("stack:0:trifle:ladder:dynamics",),
}
