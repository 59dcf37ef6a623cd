"""The wind method that the first manual shows. It needs a live model."""

from typing import Literal

import wind2fe as w2
from wind2fe.loads import LoadCase, WindLoads
from wind2fe.schema import Factor
from wind2fe.wind import ServiceWind


class Uniform(ServiceWind):
    method: Literal["uniform"] = "uniform"
    cf: Factor = 1.2

    def mean_speed(self, height):
        return self.speed / 1.52

    def loads(self, site, sheet, engine):
        q = sheet.add("q", 0.613 * self.speed**2, "Pa", "Clause 1", "velocity pressure")
        patches, cases = site.cut(), []
        for direction in site.directions(self.directions):
            forces = {s.name: self.cf * q * site.exposed(s, patches[s.name], direction) for s in site.surfaces}
            cases.append(LoadCase(f"drag {site.model.frame.label(direction)}", "drag", direction, patches, forces))
        return WindLoads(cases, self.basis("3 s"))


result = w2.analyze(w2.attach("kN-m"), w2.Members(width="400 mm", shape="flat"), Uniform(speed="40 m/s"))
