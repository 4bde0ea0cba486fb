// SPDX-License-Identifier: MPL-2.0
// Two membranes, one above the other, and a growing load that presses the upper onto the lower. Each pair of nodes
// that touches is tied by a stiff spring, so the pattern of the matrix changes from step to step. Three solvers follow
// it: a fresh one, one that keeps its ordering, and one that updates its factor.

#include <Eigen/DagCholesky>
#include <chrono>
#include <iostream>
#include <vector>

namespace {

using Matrix = Eigen::SparseMatrix<double>;

constexpr int kSide = 150;
constexpr int kNodes = kSide * kSide;
constexpr double kPenalty = 1e3;
constexpr int kContactsPerStep = 8;

/// Two membranes, each held at its edge.
Matrix membranes() {
  std::vector<Eigen::Triplet<double>> entries;
  for (int node = 0; node < 2 * kNodes; ++node) {
    entries.emplace_back(node, node, 4);
    if (node % kSide + 1 < kSide) entries.emplace_back(node + 1, node, -1);
    if (node % kNodes + kSide < kNodes) entries.emplace_back(node + kSide, node, -1);
  }
  Matrix lower(2 * kNodes, 2 * kNodes);
  lower.setFromTriplets(entries.begin(), entries.end());
  return lower;
}

/// A column for each of the pairs that have passed furthest through each other, if they have.
Matrix newContacts(const Eigen::VectorXd& deflection, double gap, std::vector<bool>& tied) {
  Eigen::VectorXd overlap = deflection.head(kNodes) - deflection.tail(kNodes);
  for (int node = 0; node < kNodes; ++node) overlap[node] = tied[node] ? 0 : overlap[node] - gap;
  Matrix springs(2 * kNodes, kContactsPerStep);
  int node = 0;
  for (int k = 0; k < kContactsPerStep && overlap.maxCoeff(&node) > 0; ++k) {
    springs.insert(node, k) = 1;
    springs.insert(kNodes + node, k) = -1;
    tied[node] = true;
    overlap[node] = 0;
  }
  return springs;
}

template <class Work>
double millisecondsOf(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

int main() {
  Matrix stiffness = membranes();
  Eigen::DagLLT<Matrix> fresh;
  Eigen::DagLLT<Matrix> reordered;
  reordered.options().reuseOrdering = true;
  reordered.compute(stiffness);
  Eigen::DagLLT<Matrix> updated = reordered;

  constexpr double kGap = 1;
  std::vector<bool> tied(kNodes);
  // What makes each spring slack when the gap has just closed.
  Eigen::VectorXd offsets = Eigen::VectorXd::Zero(2 * kNodes);
  double afresh = 0;
  double reordering = 0;
  double updating = 0;
  double difference = 0;
  for (int step = 1; step <= 10; ++step) {
    Eigen::VectorXd pressure = Eigen::VectorXd::Zero(2 * kNodes);
    pressure.head(kNodes).setConstant((14 + 0.2 * step) / kNodes);
    const Matrix springs = newContacts(updated.solve(pressure + offsets), kGap, tied);
    offsets += kPenalty * kGap * (springs * Eigen::VectorXd::Ones(kContactsPerStep));
    stiffness += kPenalty * Matrix(Matrix(springs * springs.transpose()).triangularView<Eigen::Lower>());

    afresh += millisecondsOf([&] { fresh.compute(stiffness); });
    reordering += millisecondsOf([&] { reordered.factorize(stiffness); });
    updating += millisecondsOf([&] { updated.rankUpdate(springs, kPenalty); });
    const Eigen::VectorXd deflection = fresh.solve(pressure + offsets);
    for (const auto* solver : {&reordered, &updated}) {
      difference += (solver->solve(pressure + offsets) - deflection).norm() / deflection.norm();
    }
  }
  const auto contacts = std::count(tied.begin(), tied.end(), true);
  std::cout << contacts << " contacts in 10 steps, with a relative difference of " << difference
            << " between the solvers\n"
            << "compute:                  " << afresh << " ms\n"
            << "factorize, same ordering: " << reordering << " ms, " << afresh / reordering << " times as fast\n"
            << "rankUpdate:               " << updating << " ms, " << afresh / updating << " times as fast\n";
  return contacts > 0 && difference < 1e-9 ? 0 : 1;
}
