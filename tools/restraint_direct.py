"""Direct solutions between the restraint table's nodes, for the tests: python -m tools.restraint_direct.

It needs NGSolve, and shares nothing with the table's method: the mesh is of tetrahedra, the ground is a finite box,
and the resultants are integrals of the stress. Here x runs along the block, y is up and z is across; H is 1.
"""

from typing import Any

import ngsolve as ng
from netgen import occ

POISSON = 0.2
REACH = 4  # of the ground beyond the block, over the block's longer side
# L/H, W/H and Ec/Er.
WIDE = [
    (0.8, 0.6, 0.3),
    (1.6, 3.5, 3),
    (3, 0.35, 0.03),
    (4.3, 0.16, 30),
    (6, 12, 0.7),
    (8.5, 2.5, 150),
    (12, 0.5, 7),
    (32, 6, 15),
    (60, 1.8, 1500),
]
STRIP = [(0.8, 0.3), (3, 0.03), (8.5, 150), (32, 15), (85, 1500)]


def wide_mesh(length: float, width: float) -> ng.Mesh:
    reach = REACH * max(length, width)
    block = occ.Box((0, 0, 0), (length / 2, 1, width / 2)).mat("block")
    ground = occ.Box((0, -reach, 0), (length / 2 + reach, 0, width / 2 + reach)).mat("ground")
    least = min(length, width, 1)
    block.maxh = max(0.6 * least, length / 40)
    ground.faces.name = "far"
    ground.faces.Max(occ.Y).name = "top"
    for solid in (block, ground):
        solid.faces.Min(occ.X).name, solid.faces.Min(occ.Z).name = "middle", "centre"
    underside = block.faces.Min(occ.Y)
    for edge in (underside.edges.Max(occ.X), underside.edges.Max(occ.Z)):
        edge.maxh = max(0.12 * least, (length + width) / 200)
    return ng.Mesh(occ.OCCGeometry(occ.Glue([block, ground])).GenerateMesh(grading=0.55))


def strip_mesh(length: float) -> ng.Mesh:
    reach = 5 * REACH * length
    block = occ.Rectangle(length / 2, 1).Face()
    ground = occ.MoveTo(0, -reach).Rectangle(length / 2 + reach, reach).Face()
    block.name, ground.name, block.maxh = "block", "ground", 0.2
    ground.edges.name = "far"
    ground.edges.Max(occ.Y).name = "top"
    block.edges.Min(occ.X).name = ground.edges.Min(occ.X).name = "middle"
    block.vertices.Nearest((length / 2, 0, 0)).maxh = 0.002
    return ng.Mesh(occ.OCCGeometry(occ.Glue([block, ground]), dim=2).GenerateMesh(grading=0.3))


def restrained_shares(mesh: ng.Mesh, modulus_ratio: float, shapes: list[Any], **held: str) -> list[list[float]]:
    """For a free strain of each shape (columns), the part of each shape (rows) in the stress at mid-length, negated."""
    space = ng.VectorH1(mesh, order=3, **held)
    trial, test = space.TnT()
    identity = ng.Id(mesh.dim)

    def stress(strain: Any) -> Any:
        return (strain + POISSON / (1 - (mesh.dim - 1) * POISSON) * ng.Trace(strain) * identity) / (1 + POISSON)

    modulus = mesh.MaterialCF({"ground": 1 / modulus_ratio}, default=1)
    energy = modulus * ng.InnerProduct(stress(ng.Sym(ng.Grad(trial))), ng.Sym(ng.Grad(test)))
    stiffness = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True).Assemble()
    solver = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    middle, in_block = mesh.Boundaries("middle"), ng.IfPos(ng.y, 1, 0)
    displacement = ng.GridFunction(space)
    shares = [[0.0] * len(shapes) for _ in shapes]
    for column, free in enumerate(shapes):
        load = ng.LinearForm(stress(free * identity)[0, 0] * ng.div(test) * ng.dx("block")).Assemble()
        displacement.vec.data = solver * load.vec
        along = ng.BoundaryFromVolumeCF(stress(ng.Sym(ng.Grad(displacement)) - free * identity)[0, 0])
        for row, shape in enumerate(shapes):
            resultant = ng.Integrate(along * shape * in_block, mesh, definedon=middle)
            held_fully = ng.Integrate(shape**2 * in_block, mesh, definedon=middle)
            shares[row][column] = round(-resultant / held_fully, 4)
    return shares


def main() -> None:
    """Print the inputs and then the coefficients, in the order of `hibiware.mechanics.ground.Coefficients`."""
    ng.SetNumThreads(1)
    upright = [ng.CF(1), 2 * ng.y - 1]
    for length, ratio in STRIP:
        (axial, from_bending), (from_axial, bending) = restrained_shares(
            strip_mesh(length), ratio, upright, dirichletx="far|middle", dirichlety="far"
        )
        print(((length, ratio), (axial, bending, from_bending, from_axial)), flush=True)
    for length, width, ratio in WIDE:
        mesh = wide_mesh(length, width)
        (axial, from_bending), (from_axial, bending) = restrained_shares(
            mesh, ratio, upright, dirichletx="far|middle", dirichlety="far", dirichletz="far|centre"
        )
        ((lateral,),) = restrained_shares(
            mesh, ratio, [2 * ng.z / width], dirichletx="far|middle|centre", dirichlety="far|centre", dirichletz="far"
        )
        print(((length, width, ratio), (axial, bending, from_bending, from_axial, lateral)), flush=True)


if __name__ == "__main__":
    main()
