// SPDX-License-Identifier: MPL-2.0
// Written against release 0.1.0, and never edited: the options and the statistics.
#pragma once

#include <algorithm>
#include <new>
#include <string>

#include "support.h"

namespace released {

inline void defaultOptions() {
  const LLT solver;
  const Eigen::DagOptions& options = solver.options();
  CHECK(options.ordering == Eigen::DagOrderingMethod::Auto && options.kernels == Eigen::DagKernels::Auto);
  CHECK(!options.manyFactorizations && !options.trace && !options.progress && options.memoryLimit == 0);
  CHECK(options.blockSize == 0 && options.partitions == 0 && options.amalgamation == 1);
  CHECK(options.pivotThreshold > 0 && options.pivotThreshold <= 0.5 && options.maxRefinementSteps > 0);
}

inline void orderingMethods() {
  using Method = Eigen::DagOrderingMethod;
  const Matrix A = grid(30, 30);
  LLT solver;
  solver.options().ordering = Method::Natural;
  // The band fills from the second row of the grid on.
  constexpr int kBand = 870 * 31 + 30 * 2 - 1;
  CHECK(solves(solver.compute(A), A) && solver.statistics().factorNonZeros == kBand);
  for (const Method method : {Method::MinimumDegree, Method::NestedDissection, Method::Metis}) {
    solver.options().ordering = method;
    CHECK(solves(solver.compute(A), A) && solver.statistics().ordering == method);
    CHECK(solver.statistics().factorNonZeros < kBand);
  }
  solver.options().ordering = Method::Auto;
  solver.options().manyFactorizations = true;
  CHECK(solves(solver.compute(A), A) && solver.statistics().factorNonZeros < kBand);
}

inline void blocksKernelsAndThreads() {
  const Matrix A = grid(30, 30);
  for (const Eigen::DagKernels kernels : {Eigen::DagKernels::Simd, Eigen::DagKernels::Blas}) {
    LLT solver;
    Eigen::DagOptions& options = solver.options();
    options.kernels = kernels;
    options.blockSize = 16;
    options.amalgamation = 0;
    CHECK(solves(solver.setNumThreads(1).compute(A), A));
    const Eigen::DagStatistics& statistics = solver.statistics();
    CHECK(statistics.threads == 1 && statistics.partitions == 1);
    CHECK((statistics.kernels == std::string("OpenBLAS")) == (kernels == Eigen::DagKernels::Blas));
    const Vector alone = solver.solve(ramp(900));
    options.partitions = 2;
    CHECK(Vector(solver.setNumThreads(2).compute(A).solve(ramp(900))) == alone && solver.statistics().threads <= 2);
  }
}

inline void statisticsAndTrace() {
  LLT solver;
  solver.options().trace = true;
  solver.options().blockSize = 16;
  const Eigen::DagStatistics& statistics = solver.compute(grid(30, 30)).statistics();
  const Matrix& L = solver.matrixL().nestedExpression();
  double flops = 0;
  for (int col = 0; col < 900; ++col) flops += std::pow(L.outerIndexPtr()[col + 1] - L.outerIndexPtr()[col], 2);
  CHECK(statistics.factorNonZeros == L.nonZeros() && near(statistics.flops, flops));
  CHECK(statistics.storedEntries >= L.nonZeros() && statistics.bytesNeeded >= 8 * statistics.storedEntries);
  CHECK(statistics.nodes > 0 && statistics.nodesFactorized == statistics.nodes && statistics.tasks > 0);
  CHECK(statistics.analysisSeconds >= 0 && statistics.factorizationSeconds >= 0 && !statistics.pivoted);

  using Kind = Eigen::DagTaskKind;
  const std::vector<Kind> kinds = {Kind::Subtree,        Kind::Assemble,       Kind::UpdateBetween,
                                   Kind::UpdateInternal, Kind::FactorizeBlock, Kind::SolveBlock};
  const auto isSound = [&](const Eigen::DagTaskRecord& record) {
    return record.kind != Kind::Pivot && record.thread >= 0 && record.thread < statistics.threads && record.task >= 0 &&
           record.start >= 0 && record.end >= record.start;
  };
  const Eigen::DagTaskRecord* const end = statistics.trace + statistics.traceSize;
  CHECK(std::all_of(statistics.trace, end, isSound));
  CHECK(std::find_first_of(statistics.trace, end, kinds.begin(), kinds.end(),
                           [](const Eigen::DagTaskRecord& record, Kind kind) { return record.kind == kind; }) != end);
}

inline void memoryLimitAndProgress() {
  const Matrix A = grid(30, 30);
  LLT solver;
  solver.options().memoryLimit = 1000;
  solver.analyzePattern(A);
  CHECK(solver.statistics().bytesNeeded > 1000 && throws<std::bad_alloc>([&] { solver.factorize(A); }));
  solver.options().memoryLimit = 0;

  for (const Eigen::DagPhase cancelled : {Eigen::DagPhase::Analysis, Eigen::DagPhase::Factorization}) {
    solver.options().progress = [cancelled](Eigen::DagPhase phase, double fraction) {
      CHECK(fraction >= 0 && fraction <= 1);
      return phase != cancelled;
    };
    CHECK(solver.compute(A).info() == Eigen::NoConvergence);
  }
  solver.options().progress = nullptr;
  CHECK(solves(solver.compute(A), A));
}

inline void pivotThresholdAndRefinement() {
  const Matrix A = grid(4, 3);
  const double shift = -2.5;
  LDLT solver;
  solver.options().pivotThreshold = 0.5;
  solver.options().maxRefinementSteps = 0;
  solver.setPivoting(Eigen::DagPivoting::Threshold).setShift(shift).compute(A);
  CHECK(solver.inertia().negative == (gridEigenvalues(4, 3).array() + shift < 0).count());
  CHECK(agree(Vector(solver.solve(Vector(A * ramp(12) + shift * ramp(12)))), ramp(12)));
  solver.options().pivotThreshold = 2;
  CHECK(solver.compute(A).info() == Eigen::InvalidInput);
}

}  // namespace released
