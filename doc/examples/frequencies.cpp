// SPDX-License-Identifier: MPL-2.0
// The lowest natural frequencies of a cantilever, K x = omega^2 M x, by shift-and-invert with Spectra. An iteration can
// miss a mode, so the inertia of K - shift M confirms how many there are.

#include <Spectra/MatOp/SparseSymMatProd.h>
#include <Spectra/SymGEigsShiftSolver.h>

#include <Eigen/DagSpectra>
#include <cmath>
#include <exception>
#include <iostream>
#include <stdexcept>

#include "beam.h"

namespace {

using Matrix = Eigen::SparseMatrix<double>;

constexpr double kPi = 3.141592653589793;

/// Euler and Bernoulli's first frequency, for bending across the thinner side.
double theoreticalFrequency(const Beam& beam) {
  constexpr double kFirstRoot = 1.8751041;  // of cos(x) cosh(x) = -1
  const double thickness = beam.nz * beam.edge;
  return std::pow(kFirstRoot / beam.length(), 2) * thickness * std::sqrt(Beam::kYoungsModulus / (12 * Beam::kDensity)) /
         (2 * kPi);
}

}  // namespace

int main() try {
  const int modes = 6;
  const Beam beam{80, 8, 5, 0.0125};
  const Matrix stiffness = beam.stiffness();
  const Matrix mass = beam.mass();

  using MassProduct = Spectra::SparseSymMatProd<double>;
  using ShiftedInverse = Eigen::DagSymShiftInvert<double>;  // was Spectra::SymShiftInvert
  ShiftedInverse inverse(stiffness, mass);
  MassProduct massProduct(mass);
  Spectra::SymGEigsShiftSolver<ShiftedInverse, MassProduct, Spectra::GEigsMode::ShiftInvert> lanczos(
      inverse, massProduct, modes, 4 * modes, 0.0);
  lanczos.init();
  lanczos.compute(Spectra::SortRule::LargestMagn, 100, 1e-10, Spectra::SortRule::SmallestAlge);
  if (lanczos.info() != Spectra::CompInfo::Successful) throw std::runtime_error("the iteration does not converge");

  const Eigen::VectorXd eigenvalues = lanczos.eigenvalues();
  const Eigen::VectorXd frequencies = eigenvalues.cwiseSqrt() / (2 * kPi);
  const double theory = theoreticalFrequency(beam);
  const Eigen::Index count = inverse.countEigenvaluesBelow(1.001 * eigenvalues[modes - 1]);
  std::cout << "frequencies in Hz: " << frequencies.transpose() << '\n'
            << "first frequency " << frequencies[0] << " Hz, beam theory " << theory << " Hz\n"
            << "modes found " << modes << ", counted by inertia " << count << '\n';
  return count == modes && std::abs(frequencies[0] / theory - 1) < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
