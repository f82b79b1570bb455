"""The aggregate-paste composite of Obata and Shimomura, as Minowa's thesis gives it (eqs 1.10-1.20).

A parallel part, with all the aggregate and some of the paste, lies in series with the rest of the paste. Only the
paste shrinks, and it softens in tension. The thesis gives none of the parameters, so they follow here from the
concrete's own modulus and tensile strength and from four ratios.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Composite:
    modulus: float  # of the undamaged concrete, Pa
    tensile_strength: float  # Pa; infinite for a material that never softens
    aggregate: float  # Vag, m³/m³
    series_share: float  # of the paste, the share that lies in series
    stiffness_ratio: float  # Eag/Ecp0
    softening: float  # α of eq 1.20

    @property
    def series(self) -> float:
        """Vs = Vcps (eq 1.13)."""
        return self.series_share * (1 - self.aggregate)

    @property
    def parallel_paste(self) -> float:
        """Vcpp (eq 1.12)."""
        return 1 - self.series - self.aggregate

    @property
    def _parallel_stiffness(self) -> float:
        return self.parallel_paste + self.aggregate * self.stiffness_ratio

    @property
    def paste_modulus(self) -> float:
        """Ecp0 in Pa, from 1/Ec = Vp²/(Vcpp·Ecp0 + Vag·Eag) + Vs/Ecp0."""
        return self.modulus * ((1 - self.series) ** 2 / self._parallel_stiffness + self.series)

    @property
    def shrinking_share(self) -> float:
        """The undamaged concrete's free shrinkage over its paste's."""
        return (1 - self.series) * self.parallel_paste / self._parallel_stiffness + self.series

    @property
    def elastic_limit(self) -> float:
        """εcpt. The series paste carries the whole stress (eq 1.16), so it softens at the concrete's strength."""
        return self.tensile_strength / self.paste_modulus

    @property
    def snaps_back(self) -> bool:
        """Whether the parallel part would unload faster than the series paste can open, leaving no static solution."""
        return self.softening * (1 - self.series) ** 2 >= self.series * self.aggregate * self.stiffness_ratio
