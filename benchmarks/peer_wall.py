"""The wall on rock in NGSolve: half the section, graded quadrilaterals, Crank-Nicolson, one factorisation."""

import netgen.meshing
import ngsolve
import numpy as np

from hibiware.validation.benchmarks.heat import WALL, WALL_DAYS

_PROBES = {"centre": (0, 1.5), "side": (0.5, 1.5), "base": (0, 0)}
_CAPACITY, _RATE = 2300 * 920, 0.889 / 86400


def half_section(cells: int) -> tuple[ngsolve.Mesh, list[int]]:
    """With this many cells between neighbouring corners, and the probes' vertices."""
    even = np.linspace(0, 1, cells + 1)
    xs = np.unique(np.concatenate([0.5 * (1 - even**1.3), 0.5 + 3 * even**3]))
    ys = np.unique(np.concatenate([-3 * even**3, 1.5 * even**2, 3 - 1.5 * even**2]))
    x, y = np.meshgrid(xs, ys)
    kept = (y <= 0) | (x <= 0.5)
    node = np.where(kept, kept.cumsum().reshape(x.shape) - 1, -1).astype(np.int32)
    quads = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], axis=-1).reshape(-1, 4)
    rim = np.concatenate([node[-1, :cells], node[:cells:-1, cells], node[cells, cells:]])
    mesh = netgen.meshing.Mesh(dim=2)
    mesh.AddPoints(np.column_stack([x[kept], y[kept], 0 * x[kept]]))
    for dimension, elements in ((2, quads[quads.min(axis=1) >= 0]), (1, np.column_stack([rim[:-1], rim[1:]]))):
        mesh.AddElements(dim=dimension, index=mesh.AddRegion("all", dim=dimension), data=elements, base=0)
    return ngsolve.Mesh(mesh), [int(np.hypot(x[kept] - a, y[kept] - b).argmin()) for a, b in _PROBES.values()]


def worst_error(cells: int, order: int, per_day: int) -> float:
    """In K, over the benchmark's 21 temperatures."""
    ngsolve.SetNumThreads(1)
    mesh, probes = half_section(cells)
    space, step = ngsolve.H1(mesh, order=order), 86400 / per_day
    trial, test = space.TnT()
    flow = ngsolve.IfPos(ngsolve.y, 2.33, 1.4) * ngsolve.grad(trial) * ngsolve.grad(test) * ngsolve.dx
    flow += 11.7 * trial * test * ngsolve.ds
    storage = ngsolve.IfPos(ngsolve.y, _CAPACITY, 1720 * 2070) / step * trial * test * ngsolve.dx
    conduction = ngsolve.BilinearForm(flow).Assemble().mat
    factors = ngsolve.BilinearForm(storage + 0.5 * flow).Assemble().mat.Inverse(inverse="sparsecholesky")
    source = ngsolve.LinearForm(ngsolve.IfPos(ngsolve.y, 40 * _CAPACITY, 0) * test * ngsolve.dx).Assemble().vec
    excess = ngsolve.GridFunction(space)  # over the air
    excess.Set(5)
    # The first step is two of backward Euler, which have the same matrix and damp the start.
    ends, load, found = np.append([0, 0.5], np.arange(1, 14 * per_day + 1)) * step, source.CreateVector(), []
    for length, power in zip(np.diff(ends), -np.diff(np.exp(-_RATE * ends)) / np.diff(ends), strict=True):
        load.data = float(power) * source - conduction * excess.vec
        excess.vec.data += float(length / step) * factors * load
        found.append([15 + excess.vec[probe] for probe in probes])
    rows = np.searchsorted(ends[1:], np.multiply(WALL_DAYS, 86400) - 1)
    return float(np.abs(np.transpose(found)[:, rows] - [WALL[name] for name in _PROBES]).max())
