// SPDX-License-Identifier: MPL-2.0
// Moving from SimplicialLLT: one include and one class name change.

#include <Eigen/DagCholesky>  // was <Eigen/SparseCholesky>
#include <iostream>
#include <vector>

int main() {
  // Poisson's equation on the unit square. Finite differences are exact for its solution, x (1 - x) y (1 - y).
  const int side = 200;
  const int size = side * side;
  const double spacing = 1.0 / (side + 1);
  const auto parabola = [&](int point) { return (point + 1) * spacing * (1 - (point + 1) * spacing); };

  std::vector<Eigen::Triplet<double>> lower;
  Eigen::VectorXd source(size);
  Eigen::VectorXd exact(size);
  for (int index = 0; index < size; ++index) {
    const int x = index % side;
    const int y = index / side;
    lower.emplace_back(index, index, 4.0);
    if (x > 0) lower.emplace_back(index, index - 1, -1.0);
    if (y > 0) lower.emplace_back(index, index - side, -1.0);
    source[index] = 2 * spacing * spacing * (parabola(x) + parabola(y));
    exact[index] = parabola(x) * parabola(y);
  }
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(lower.begin(), lower.end());

  const Eigen::DagLLT<Eigen::SparseMatrix<double>> solver(matrix);  // was Eigen::SimplicialLLT
  if (solver.info() != Eigen::Success) return 1;
  const Eigen::VectorXd solution = solver.solve(source);

  const double error = (solution - exact).norm() / exact.norm();
  std::cout << "peak " << solution.maxCoeff() << ", exact " << exact.maxCoeff() << ", relative error " << error << '\n';
  return error < 1e-10 ? 0 : 1;
}
