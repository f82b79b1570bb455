"""Everything that the time loop needs to know about a material, in SI units."""

from dataclasses import dataclass

from hibiware.materials.composite import Composite
from hibiware.materials.curves import Curves
from hibiware.materials.hardening import Hardening
from hibiware.materials.hydration import HeatSource


@dataclass(frozen=True)
class Solid:
    conductivity: float  # W/(m K)
    heat_capacity: float  # J/(m³ K)
    absorptivity: float  # of sunlight
    emissivity: float  # long-wave
    thermal_expansion: float  # 1/K
    composite: Composite
    curves: Curves
    capillary_compliance: float  # the paste's free shrinkage per unit of capillary stress, 1/Pa
    heat_source: HeatSource | None = None
    hardening: Hardening | None = None  # for stress by increments
