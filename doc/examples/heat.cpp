// SPDX-License-Identifier: MPL-2.0
// Transient heat conduction in the unit square with cold edges: one analysis, one factorization for each length of
// time step, and one solve for each step.

#include <Eigen/DagCholesky>
#include <cmath>
#include <iostream>
#include <vector>

namespace {

using Matrix = Eigen::SparseMatrix<double>;

constexpr double kPi = 3.141592653589793;
constexpr int kSide = 120;
constexpr int kSize = kSide * kSide;
constexpr double kSpacing = 1.0 / (kSide + 1);

/// The lower triangle of minus the Laplacian.
Matrix conductionMatrix() {
  const double scale = 1 / (kSpacing * kSpacing);
  std::vector<Eigen::Triplet<double>> entries;
  for (int index = 0; index < kSize; ++index) {
    entries.emplace_back(index, index, 4 * scale);
    if (index % kSide > 0) entries.emplace_back(index, index - 1, -scale);
    if (index >= kSide) entries.emplace_back(index, index - kSide, -scale);
  }
  Matrix lower(kSize, kSize);
  lower.setFromTriplets(entries.begin(), entries.end());
  return lower;
}

/// The sum of a slow and a fast mode.
Eigen::VectorXd exactTemperature(double time) {
  const Eigen::ArrayXd angle = kPi * Eigen::ArrayXd::LinSpaced(kSide, kSpacing, 1 - kSpacing);
  const auto mode = [&](double xWaves, double yWaves) -> Eigen::MatrixXd {
    const double decay = std::exp(-kPi * kPi * (xWaves * xWaves + yWaves * yWaves) * time);
    return decay * (xWaves * angle).sin().matrix() * (yWaves * angle).sin().matrix().transpose();
  };
  return (mode(1, 1) + mode(3, 2)).reshaped();
}

}  // namespace

int main() {
  const Matrix conduction = conductionMatrix();
  Eigen::DagLLT<Matrix> solver;
  solver.analyzePattern(conduction);

  Eigen::VectorXd temperature = exactTemperature(0);
  double time = 0;
  // The steps lengthen as the fast mode dies away.
  for (const double step : {1e-4, 4e-4, 16e-4}) {
    // Crank-Nicolson solves with I + (step / 2) K, which has the pattern of K.
    Matrix system = step / 2 * conduction;
    system.diagonal().array() += 1;
    solver.factorize(system);
    if (solver.info() != Eigen::Success) {
      std::cerr << solver.lastErrorMessage() << '\n';
      return 1;
    }
    for (int count = 0; count < 50; ++count) {
      const Eigen::VectorXd midpoint = solver.solve(temperature);
      temperature = 2 * midpoint - temperature;
      time += step;
    }

    const Eigen::VectorXd exact = exactTemperature(time);
    const double error = (temperature - exact).norm() / exact.norm();
    std::cout << "t = " << time << ": peak " << temperature.maxCoeff() << ", exact " << exact.maxCoeff()
              << ", relative error " << error << '\n';
    if (!(error < 1e-3)) return 1;
  }
  return 0;
}
