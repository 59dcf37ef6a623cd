"""The code functions on their own, in SI numbers, without OpenSees: a 20 x 6 m sign with its top at 16 m."""

from wind2fe.codes import aashto, asce7, iqs301

area = 20 * 6
qh = asce7.velocity_pressure(44, asce7.kz(16, "C"), kd=0.85, importance=asce7.importance("I"))
gust = asce7.gust_effect(44, "C", height=16, width=20, depth=1, frequency=0.7, damping=0.016, z_bar=13)
print(f"ASCE 7-05: {qh * gust.flexible * asce7.sign_cf(20 / 6, 6 / 16) * area / 1000:.1f} kN")
print(f"AASHTO: {aashto.pressure(44, aashto.kz(13), aashto.panel_drag(20 / 6)) * area / 1000:.1f} kN")
print(f"IQS 301: {1.3 * iqs301.dynamic_pressure(44, 1, 0.944, 1) * area / 1000:.1f} kN")
