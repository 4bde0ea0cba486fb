# SPDX-License-Identifier: MPL-2.0
"""Writes the matrices of five finite-element models, meshed by Gmsh and assembled by GetFEM.

The benchmark's generated problems are kind to a solver: their meshes are regular, and many are diagonally dominant.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import getfem
import gmsh
import numpy
import scipy.sparse

# Lame's parameters for a Young's modulus of 1 and a Poisson's ratio of 0.3.
LAMBDA, MU = 0.3 / (1.3 * 0.4), 1 / 2.6
FIXED = 1000


def mesh_shape(dimension: int, edge: float) -> Any:
    """Meshes Gmsh's present shape with simplices of about this edge."""
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in gmsh.model.getEntities(dimension)])
    gmsh.option.setNumber("Mesh.MeshSizeMin", edge)
    gmsh.option.setNumber("Mesh.MeshSizeMax", edge)
    gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)
    gmsh.model.mesh.generate(dimension)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "mesh.msh")
        gmsh.write(path)
        gmsh.clear()
        return getfem.Mesh("import", "gmsh", path)


def space(mesh: Any, element: str, components: int) -> Any:
    result = getfem.MeshFem(mesh, components)
    result.set_fem(getfem.Fem(element))
    return result


def assemble(mesh: Any, spaces: dict[str, Any], form: str, fixed: list[str], degree: int) -> Any:
    """The matrix of a bilinear form, without the unknowns of the `fixed` variables on the region FIXED."""
    model = getfem.Model("real")
    for name, functions in spaces.items():
        model.add_fem_variable(name, functions)
    model.add_linear_term(getfem.MeshIm(mesh, degree), form)
    model.assembly("build_matrix")
    tangent = model.tangent_matrix()
    tangent.to_csc()
    start, rows = tangent.csc_ind()
    matrix = scipy.sparse.csc_matrix((tangent.csc_val(), rows, start), shape=tuple(tangent.size()))
    is_free = numpy.ones(matrix.shape[0], bool)
    for name in fixed:
        is_free[model.interval_of_variable(name)[0] + spaces[name].basic_dof_on_region(FIXED)] = False
    return matrix[is_free][:, is_free]


def elastic(mesh: Any) -> Any:
    """Quadratic tetrahedra, held on the faces that look along -x."""
    mesh.set_region(FIXED, mesh.outer_faces_with_direction([-1.0, 0.0, 0.0], 0.01))
    form = f"{LAMBDA} * Div_u * Div_Test_u + {2 * MU} * Sym(Grad_u) : Sym(Grad_Test_u)"
    return assemble(mesh, {"u": space(mesh, "FEM_PK(3,2)", 3)}, form, ["u"], 2)


def bracket(coarseness: float) -> Any:
    """A machine part: a thin angle with a rib and four holes."""
    shapes = gmsh.model.occ
    body, _ = shapes.fuse(
        [(3, shapes.addBox(0, 0, 0, 10, 6, 0.6))],
        [(3, shapes.addBox(0, 0, 0, 0.6, 6, 6)), (3, shapes.addBox(0, 2.7, 0, 5, 0.6, 3))],
    )
    holes = [shapes.addCylinder(7.5, y, -1, 0, 0, 3, 0.7) for y in (1.5, 4.5)]
    holes += [shapes.addCylinder(-1, y, 4.2, 3, 0, 0, 0.7) for y in (1.5, 4.5)]
    shapes.cut(body, [(3, hole) for hole in holes])
    return elastic(mesh_shape(3, 0.22 * coarseness))


def block_with_cavity() -> None:
    shapes = gmsh.model.occ
    shapes.cut([(3, shapes.addBox(0, 0, 0, 1.3, 1, 1))], [(3, shapes.addSphere(0.5, 0.45, 0.5, 0.2))])


def solid(coarseness: float) -> Any:
    """A bulky block with a cavity."""
    block_with_cavity()
    return elastic(mesh_shape(3, 0.062 * coarseness))


def plate(coarseness: float) -> Any:
    """A Reissner-Mindlin plate with a hole, a hundredth as thick as it is wide and clamped at one end."""
    shapes = gmsh.model.occ
    shapes.cut([(2, shapes.addRectangle(0, 0, 0, 2, 1))], [(2, shapes.addDisk(1.2, 0.5, 0, 0.2, 0.2))])
    mesh = mesh_shape(2, 0.011 * coarseness)
    mesh.set_region(FIXED, mesh.outer_faces_with_direction([-1.0, 0.0], 0.01))
    bending = "0.7 * Sym(Grad_turn) : Sym(Grad_Test_turn) + 0.3 * Div_turn * Div_Test_turn"
    shear = f"{3.5 / 0.01**2} * (Grad_w - turn) . (Grad_Test_w - Test_turn)"
    spaces = {"w": space(mesh, "FEM_PK(2,2)", 1), "turn": space(mesh, "FEM_PK(2,2)", 2)}
    return assemble(mesh, spaces, f"{bending} + {shear}", ["w", "turn"], 4)


def flow(coarseness: float) -> Any:
    """Stokes flow around a sphere in a channel with an open end, on Taylor and Hood's elements. It is indefinite."""
    block_with_cavity()
    mesh = mesh_shape(3, 0.072 * coarseness)
    mesh.set_region(FIXED, mesh.outer_faces())
    mesh.set_region(FIXED + 1, mesh.outer_faces_in_box([1.29, -1.0, -1.0], [2.0, 2.0, 2.0]))
    mesh.region_subtract(FIXED, FIXED + 1)
    spaces = {"u": space(mesh, "FEM_PK(3,2)", 3), "p": space(mesh, "FEM_PK(3,1)", 1)}
    return assemble(mesh, spaces, "2 * Sym(Grad_u) : Sym(Grad_Test_u) - p * Div_Test_u - Test_p * Div_u", ["u"], 2)


def edges(coarseness: float) -> Any:
    """Eddy currents, curl curl u + u, on Nedelec's edge elements."""
    block_with_cavity()
    mesh = mesh_shape(3, 0.042 * coarseness)
    form = "2 * Skew(Grad_u) : Skew(Grad_Test_u) + u . Test_u"
    return assemble(mesh, {"u": space(mesh, "FEM_NEDELEC(3)", 3)}, form, [], 2)


MODELS: dict[str, Callable[[float], Any]] = {model.__name__: model for model in (bracket, solid, plate, flow, edges)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where NAME.npz is written for each model")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    parser.add_argument("--coarseness", type=float, default=1, help="multiplies the length of an edge (default 1)")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    getfem.util_trace_level(0)
    for name in arguments.models:
        matrix = MODELS[name](arguments.coarseness)
        path = arguments.folder / f"{name}.npz"
        scipy.sparse.save_npz(path, scipy.sparse.tril(matrix, format="csc"), compressed=False)
        print(f"{path}: {matrix.shape[0]} unknowns", flush=True)


if __name__ == "__main__":
    main()
