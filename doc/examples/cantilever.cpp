// SPDX-License-Identifier: MPL-2.0
// A 3D elastic cantilever under a tip load, compared with beam theory and written out for ParaView.
//
// Usage: cantilever [OUTPUT.vtk]

#include <Eigen/DagCholesky>
#include <cmath>
#include <fstream>
#include <iostream>

#include "beam.h"

namespace {

/// Timoshenko's deflection: bending plus shear.
double theoreticalDeflection(const Beam& beam, double force) {
  const double secondMoment = beam.area() * std::pow(beam.nz * beam.edge, 2) / 12;
  const double shearArea = 5.0 / 6 * beam.area();
  return force * std::pow(beam.length(), 3) / (3 * Beam::kYoungsModulus * secondMoment) +
         force * beam.length() / (Beam::kShearModulus * shearArea);
}

/// `displacement` has a column for each node. ParaView's filter "Warp By Vector" shows the bent shape.
bool writeVtk(const char* path, const Beam& beam, const Eigen::Matrix3Xd& displacement) {
  std::ofstream file(path);
  file << "# vtk DataFile Version 3.0\nCantilever\nASCII\nDATASET STRUCTURED_GRID\n"
       << "DIMENSIONS " << beam.nz + 1 << ' ' << beam.ny + 1 << ' ' << beam.nx + 1 << '\n'
       << "POINTS " << displacement.cols() << " double\n";
  for (int node = 0; node < displacement.cols(); ++node) file << beam.position(node).transpose() << '\n';
  file << "POINT_DATA " << displacement.cols() << "\nVECTORS displacement double\n" << displacement.transpose() << '\n';
  file.close();
  return file.good();
}

}  // namespace

int main(int argc, char** argv) {
  const Beam beam{80, 8, 8, 0.0125};
  const double force = -1e4;

  const Eigen::DagLLT<Eigen::SparseMatrix<double>> solver(beam.stiffness());
  if (solver.info() != Eigen::Success) {
    std::cerr << solver.lastErrorMessage() << '\n';
    return 1;
  }
  const Eigen::VectorXd solution = solver.solve(beam.tipLoad(force));

  Eigen::Matrix3Xd displacement = Eigen::Matrix3Xd::Zero(3, (beam.nx + 1) * beam.sectionNodes());
  displacement.rightCols(beam.unknowns() / 3) = solution.reshaped(3, Eigen::AutoSize);
  const double deflection = displacement.row(2).tail(beam.sectionNodes()).mean();
  const double theory = theoreticalDeflection(beam, force);
  std::cout << beam.unknowns() << " unknowns: tip deflection " << 1e3 * deflection << " mm, beam theory "
            << 1e3 * theory << " mm\n";

  const char* const path = argc > 1 ? argv[1] : "cantilever.vtk";
  if (!writeVtk(path, beam, displacement)) {
    std::cerr << "cannot write " << path << '\n';
    return 1;
  }
  std::cout << "wrote " << path << '\n';

  // Trilinear elements and a fully clamped face both make the model a little stiffer than the theory.
  return std::abs(deflection / theory - 1) < 0.025 ? 0 : 1;
}
