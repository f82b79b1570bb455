"""Temperature through the slab and the rock under it, in m, s, J and °C."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import diags
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementLineP1, LinearForm, MeshLine

FloatArray = NDArray[np.float64]

THICKNESS = 2.0
ROCK_DEPTH = 3.0
CONCRETE_CAPACITY, CONCRETE_CONDUCTIVITY = 2300 * 920, 2.33
ROCK_CAPACITY, ROCK_CONDUCTIVITY = 1720 * 2070, 1.40
PLACING, AIR = 20.0, 15.0
FILM = 11.7
FINAL_RISE, RISE_PER_DAY = 40.0, 0.889
HOURS = 7 * 24


def adiabatic_rise(days: FloatArray) -> FloatArray:
    return FINAL_RISE * (1 - np.exp(-RISE_PER_DAY * days))


def temperatures(spacing: float = 0.01, steps_per_hour: int = 12) -> tuple[FloatArray, FloatArray]:
    """The depths, and the temperatures there with a row for each hour from placing on (Crank-Nicolson)."""
    bottom = THICKNESS + ROCK_DEPTH
    depths = np.linspace(0, bottom, round(bottom / spacing) + 1)
    basis = Basis(MeshLine(depths), ElementLineP1())
    in_slab = basis.global_coordinates()[0] < THICKNESS
    capacity = BilinearForm(lambda u, v, _: np.where(in_slab, CONCRETE_CAPACITY, ROCK_CAPACITY) * u * v).assemble(basis)
    conductivity = np.where(in_slab, CONCRETE_CONDUCTIVITY, ROCK_CONDUCTIVITY)
    film = FILM * (depths == 0)
    conductance = BilinearForm(lambda u, v, _: conductivity * u.grad[0] * v.grad[0]).assemble(basis) + diags(film)
    heat_per_kelvin = LinearForm(lambda v, _: CONCRETE_CAPACITY * in_slab * v).assemble(basis)

    seconds = 3600 / steps_per_hour
    implicit = splu((capacity + seconds / 2 * conductance).tocsc())
    explicit = capacity - seconds / 2 * conductance
    rises = np.diff(adiabatic_rise(np.linspace(0, HOURS / 24, HOURS * steps_per_hour + 1)))
    temperature = np.full(depths.size, PLACING)
    hourly = [temperature]
    for rises_of_hour in rises.reshape(HOURS, steps_per_hour):
        for rise in rises_of_hour:
            temperature = implicit.solve(explicit @ temperature + rise * heat_per_kelvin + seconds * film * AIR)
        hourly.append(temperature)
    return depths, np.array(hourly)
