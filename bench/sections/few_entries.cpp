// SPDX-License-Identifier: MPL-2.0
#include <random>

#include "sections/solvers.h"

namespace dagchol::bench {
namespace {

/// As many as a pose has.
constexpr int kWantedUnknowns = 6;
/// The cost depends on the place, so the figures are of this many together.
constexpr int kWantedPlaces = 4;

struct UnitVectors {
  Eigen::VectorXi unknowns;
  Eigen::SparseMatrix<double> sparse;
  Eigen::MatrixXd dense;

  UnitVectors(Eigen::Index size, int first)
      : unknowns(Eigen::VectorXi::LinSpaced(kWantedUnknowns, first, first + kWantedUnknowns - 1)),
        sparse(size, kWantedUnknowns) {
    for (int column = 0; column < kWantedUnknowns; ++column) sparse.insert(unknowns[column], column) = 1;
    sparse.makeCompressed();
    dense = sparse;
  }
};

std::array<Cell, 3> againstDenseSolves(const LowerMatrix& matrix, const Machine& machine) {
  Llt solver;
  computeOn(machine.threads, solver, matrix);
  std::array<double, 3> total{};
  for (int place = 0; place < kWantedPlaces; ++place) {
    const int group = static_cast<int>(matrix.rows()) / kWantedUnknowns * (2 * place + 1) / (2 * kWantedPlaces);
    const UnitVectors b(matrix.rows(), group * kWantedUnknowns);
    Eigen::MatrixXd dense = b.dense;
    Eigen::SparseMatrix<double> sparse;
    Eigen::MatrixXd block;
    const auto times = inTurns({[&] { dense = solver.solve(b.dense); }, [&] { sparse = solver.solve(b.sparse); },
                                [&] { block = solver.inverseBlock(b.unknowns, b.unknowns); }},
                               2 * machine.rounds, machine.budget(0.2));
    for (std::size_t k = 0; k < total.size(); ++k) total[k] += times[k];
    checkedError(matrix, sparse.col(0), b.dense.col(0));
    if (!block.isApprox(dense.middleRows(b.unknowns[0], kWantedUnknowns), 1e-6)) {
      throw std::runtime_error("inverseBlock disagrees with solve");
    }
  }
  return {costRatio(total[1], total[0]), costRatio(total[2], total[0]), Cell{1e3 * total[2] / kWantedPlaces}};
}

constexpr int kContacts = 200;

/// The columns of J' for contacts that each join two unknowns. These are drawn from the `reach` unknowns that are
/// nearest in the graph to the first.
Eigen::SparseMatrix<double> contactsAmong(const LowerMatrix& matrix, std::size_t reach) {
  const Eigen::SparseMatrix<double> whole = matrix.selfadjointView<Eigen::Lower>();
  std::vector<int> near{0};
  std::vector<bool> isNear(whole.rows());
  isNear[0] = true;
  for (std::size_t next = 0; next < near.size() && near.size() < reach; ++next) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(whole, near[next]); entry; ++entry) {
      if (!isNear[entry.row()]) isNear[entry.row()] = true, near.push_back(entry.index());
    }
  }
  std::mt19937 random(1);
  Eigen::SparseMatrix<double> columns(whole.rows(), kContacts);
  for (int contact = 0; contact < kContacts; ++contact) {
    const int unknown = near[random() % near.size()];
    columns.coeffRef(unknown, contact) += 1;
    columns.coeffRef(Eigen::SparseMatrix<double>::InnerIterator(whole, unknown).row(), contact) -= 0.5;
  }
  return columns;
}

std::array<Cell, 3> productAgainstDenseSolves(const LowerMatrix& matrix, const Machine& machine) {
  Llt solver;
  computeOn(machine.threads, solver, matrix);
  const auto size = static_cast<std::size_t>(matrix.rows());
  const Eigen::SparseMatrix<double> inPatch = contactsAmong(matrix, size / 20).transpose();
  const Eigen::SparseMatrix<double> scattered = contactsAmong(matrix, size).transpose();
  const Eigen::MatrixXd b = scattered.transpose();
  Eigen::MatrixXd x = b;
  Eigen::MatrixXd product;
  const auto times = inTurns({[&] { x = solver.solve(b); }, [&] { product = solver.inverseProduct(inPatch); },
                              [&] { product = solver.inverseProduct(scattered); }},
                             2 * machine.rounds, machine.budget(0.5));
  if (!solver.inverseProduct(scattered).isApprox(scattered * x, 1e-6))
    throw std::runtime_error("inverseProduct disagrees with solve");
  return {costRatio(times[1], times[0]), costRatio(times[2], times[0]), Cell{1e3 * times[0]}};
}

}  // namespace

void measureFewEntries(const Context& context) {
  context.tabulate({"sparse",
                    "Six unit vectors, against their dense solve",
                    {"time of the sparse solve", "time of inverseBlock, 6 x 6", "inverseBlock, milliseconds"}},
                   context.problems.someDefinite({"surface", "poses", "tetrahedra"}), againstDenseSolves);
  context.tabulate({"product",
                    "inverseProduct of 200 contacts, against their dense solves",
                    {"time, in a twentieth of the mesh", "all over it", "dense solves, milliseconds"}},
                   context.problems.someDefinite({"biharmonic", "scan", "tetrahedra", "elasticity"}),
                   productAgainstDenseSolves);
}

}  // namespace dagchol::bench
