// SPDX-License-Identifier: MPL-2.0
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

}  // namespace

void measureFewEntries(const Context& context) {
  context.tabulate({"sparse",
                    "Six unit vectors, against their dense solve",
                    {"time of the sparse solve", "time of inverseBlock, 6 x 6", "inverseBlock, milliseconds"}},
                   context.problems.someDefinite({"surface", "poses", "tetrahedra"}), againstDenseSolves);
}

}  // namespace dagchol::bench
