"""A structure as a drawing would give it: in SI units, with z up, and with no mesh, tags or model units.

A joint is named by its coordinates. Members are connected wherever a joint lies on them.
"""

from dataclasses import dataclass, field, fields, replace

from zoo.sections import STEEL

GRAVITY = 9.80665
SITE_BOUNDARY = 50.0
"""Every structure ends short of this x, in metres, and its neighbour stands beyond it."""


def is_on_site(point):
    return point[0] < SITE_BOUNDARY


def joint(point):
    """A point's coordinates, rounded so that two ways of working out one joint give the same name."""
    return tuple(round(float(coordinate), 7) + 0.0 for coordinate in point)


@dataclass(frozen=True)
class Member:
    group: str
    """The name of the members that share a section, and of their steel check."""
    start: tuple
    end: tuple
    section: object
    kind: str = "beam"
    """A "beam" has rigid ends and a "pinned" beam has hinges. A "truss" is a bar, and a "guy" is a taut cable."""
    divisions: int = 2
    """The number of elements that an analyst would put between two joints. Trusses and guys always have one."""
    carried_mass: float = 0.0
    """The mass of the cladding or lining on it, in kilograms per metre."""

    @property
    def mass_per_length(self):
        return self.section.area * self.section.material.density + self.carried_mass

    @property
    def is_checked(self):
        """Whether its section is given to the steel check."""
        return self.section.material == STEEL and self.kind != "guy"


@dataclass(frozen=True)
class Wall:
    """One storey of a concrete shear wall, which is meshed with shells. It is fixed where it meets the ground."""

    start: tuple
    end: tuple
    """The two ends of its lower edge."""
    height: float
    thickness: float
    divisions: int = 2


@dataclass(frozen=True)
class Support:
    at: tuple
    is_pinned: bool = False


@dataclass(frozen=True)
class Mass:
    """A mass at a joint. Its weight is part of the dead load."""

    at: tuple
    mass: float
    polar_inertia: float = 0.0


@dataclass(frozen=True)
class SprungMass:
    """A mass that moves in plan on springs and dashpots, as a tuned mass damper does."""

    at: tuple
    mass: float
    frequency: float
    damping_ratio: float = 0.0


@dataclass(frozen=True)
class Diaphragm:
    """A floor that is rigid in its plane. It ties all the nodes on the site at the level of its centre."""

    centre: tuple


@dataclass(frozen=True)
class ExposedMembers:
    """Groups of members that the wind reaches. A `flat_width` describes a ladder that runs along them."""

    name: str
    groups: tuple
    form: str = "single"
    flat_width: float | None = None


@dataclass(frozen=True)
class Sign:
    """An upright panel between two opposite corners."""

    name: str
    corners: tuple


@dataclass(frozen=True)
class Fitting:
    """A lamp, an antenna or a platform, with its effective projected area in square metres."""

    name: str
    at: tuple
    area: float


@dataclass(frozen=True)
class Cladding:
    """The walls and roof of a building. A plane frame needs its tributary width, and a stick needs its outline."""

    name: str
    tributary_width: float | None = None
    outline: tuple = ()


@dataclass
class Structure:
    winds: tuple = ()
    """The winds that suit it, by their names in `zoo.winds`."""
    directions: tuple = (0.0, 90.0)
    """The plan angles that they blow to, in degrees."""
    damping: float = 0.01
    is_plane: bool = False
    """Whether it lies in the x-z plane and is modelled in 2D."""
    anchors: dict | None = None
    shaft: tuple = ()
    """The groups of members that a ladder could climb."""
    has_unused_definitions: bool = False
    """Whether its script also defines a material and a transformation that no element uses."""
    members: list = field(default_factory=list)
    walls: list = field(default_factory=list)
    supports: list = field(default_factory=list)
    masses: list = field(default_factory=list)
    sprung_masses: list = field(default_factory=list)
    diaphragms: list = field(default_factory=list)
    surfaces: list = field(default_factory=list)

    def add_member(self, group, start, end, section, **keys):
        self.members.append(Member(group, joint(start), joint(end), section, **keys))

    def add_support(self, at, is_pinned=False):
        self.supports.append(Support(joint(at), is_pinned))

    def add_mass(self, at, mass, polar_inertia=0.0):
        self.masses.append(Mass(joint(at), mass, polar_inertia))

    def add_fitting(self, name, at, area, mass):
        self.surfaces.append(Fitting(name, joint(at), area))
        self.add_mass(at, mass)

    def together_with(self, other):
        """A copy that also has the parts of another structure. The winds and the damping stay this one's."""
        names = [part.name for part in fields(self) if part.type is list]
        return replace(self, **{name: getattr(self, name) + getattr(other, name) for name in names})

    @property
    def joints(self):
        """The ends of the members, and the places of the supports and masses, in the order of their first use."""
        ends = [end for member in self.members for end in (member.start, member.end)]
        places = [part.at for part in (*self.supports, *self.masses, *self.sprung_masses)]
        return list(dict.fromkeys(ends + places))

    @property
    def top(self):
        """The highest joint."""
        return max(self.joints, key=lambda point: point[2])

    @property
    def height(self):
        return self.top[2]

    @property
    def checked_sections(self):
        """The section of each group of members that the steel check covers."""
        return {member.group: member.section for member in self.members if member.is_checked}

    @property
    def is_clad(self):
        return any(isinstance(surface, Cladding) for surface in self.surfaces)
