// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/factorizer.h"
#include "lowrank/tiles/tiled_factor.h"
#include "precision/scaled_copy.h"
#include "solve/krylov.h"

namespace dagchol {

/// The kind of factor whose large nodes are in block low-rank form (Amestoy, Buttari, L'Excellent and Mary, 2019), with
/// its factorizer. It is one of S A S in the type `Work`, without pivoting, and a preconditioner for an
/// iteration. It stands only if that proves that A has its inertia.
///
/// It has no analysis of its own: restore() takes that of a direct factor, whose order is the one that the caller sees.
template <class Scalar, class Work>
class LowRankFactor final : public Factorizer<Scalar>, private Factor<Scalar> {
 public:
  explicit LowRankFactor(Problem problem) : m_problem(std::move(problem)) {}
  std::unique_ptr<Factorizer<Scalar>> clone() const override { return std::make_unique<LowRankFactor>(*this); }

  const Problem& problem() const override { return m_problem; }
  const Factor<Scalar>* factor() const override { return m_tiles ? this : nullptr; }
  double seconds() const override { return m_tiles ? m_tiles->nodal.symbolic.seconds * kFlopCost<Work> : 0; }
  /// Whatever goes wrong, the cause is Outcome::Cause::TooRough.
  Outcome factorize(const Values<Scalar>& values, Changes changes, const Job& job) override;
  bool tighten() override;
  Inheritance retire() override;

  Outline outline() const override { return *m_outline; }
  void restore(Outline outline, const Job& job) override;
  void write(FrameWriter& out) const override;
  void read(FrameReader& in, const Values<Scalar>& values, const Job& job) override;

 private:
  const Array<Index>& order() const override {
    return m_outline->shownOrder.empty() ? m_outline->tree.order : m_outline->shownOrder;
  }
  Stamp stamp() const override { return m_stamp; }
  Eigen::DagStatistics statistics() const override;
  bool isIndefinite() const override { return m_indefinite; }
  double solveSeconds(Offset vectors) const override;
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  int approach(const System<Scalar>& system, double target, Columns<const Scalar> b, Columns<Scalar> x,
               const Job& job) const override;
  double scaleOf(Index unknown, Scalar /*diagonal*/) const override { return m_copy.scale[unknown]; }
  bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const override;

  Krylov method() const { return m_indefinite ? Krylov::MinimalResiduals : Krylov::ConjugateGradients; }
  void layOut(Clustering clustering, const Job& job);
  Offset storedEntries() const;
  double bytesBesideTiles() const;
  /// Notes what the finished numbers show.
  void survey(const Executor& executor, bool listsBlocks);

  Problem m_problem;
  std::shared_ptr<const Outline> m_outline;
  Clustering m_clustering;
  std::optional<TiledFactor<Work>> m_tiles;
  ScaledCopy<Scalar, Work> m_copy;
  Stamp m_stamp = newStamp();
  double m_analysisSeconds = 0;
  /// Of the last factorization.
  double m_tolerance = 0;
  int m_tightenings = 0;
  /// Whether a smaller tolerance might have saved the last factorization.
  bool m_mayTighten = false;
  bool m_indefinite = false;
  int m_threads = 0;
  int m_partitions = 0;
  Array<Eigen::DagTaskRecord> m_trace;
  Array<Eigen::DagBlockRecord> m_blocks;
};

}  // namespace dagchol
