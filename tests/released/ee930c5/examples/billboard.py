"""A generated billboard, with a code and the spectral method side by side."""

import wind2fe as w2

billboard = w2.Billboard(
    frame="stick",
    height="26.5 m",
    panel={"width": "7 m", "height": "4.5 m", "mass": "115 kg/m^2"},
    pole={"diameter": "1016 mm", "thickness": "22.2 mm"},
)
code = w2.Asce7("7-05", speed="60.8 m/s", exposure="C")
spectral = w2.Spectral(speed="40 m/s", terrain="open", directions="+y")
result = w2.analyze(billboard, code, spectral)

print(f"First period: {result.modes.periods[0]:.3f} s")
print(f"Gust loading factor: {result.winds['spectral'].summary['gust_loading_factor']:.3f}")
for name, wind in result.winds.items():
    print(f"Base moment by {name}: {wind.summary['overturning_moment'] / 1000:.0f} kN m")
