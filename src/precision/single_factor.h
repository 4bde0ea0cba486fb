// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "direct/direct_factorizer.h"
#include "precision/scaled_copy.h"

namespace dagchol {

/// The kind of factor that is in single precision, with its factorizer. It is one of S A S, where the powers of two in
/// S equilibrate A. It is an approximate inverse for iterative refinement, and gives the inertia.
template <class Scalar>
class SingleFactor final : public Factorizer<Scalar>, private Factor<Scalar> {
  using Single = SingleOf<Scalar>;

 public:
  SingleFactor(Problem problem, Inheritance inherited) : m_single(std::move(problem), std::move(inherited)) {}
  std::unique_ptr<Factorizer<Scalar>> clone() const override { return std::make_unique<SingleFactor>(*this); }

  const Problem& problem() const override { return m_single.problem(); }
  const Factor<Scalar>* factor() const override { return m_single.factor() ? this : nullptr; }
  double seconds() const override { return m_single.seconds(); }
  void analyze(const Job& job) override { m_single.analyze(job); }
  /// Whatever goes wrong, the cause is Outcome::Cause::TooRough.
  Outcome factorize(const Values<Scalar>& values, Changes changes, const Job& job) override;
  Inheritance retire() override { return m_single.retire(); }

  Outline outline() const override { return m_single.outline(); }
  void restore(Outline outline, const Job& job) override { m_single.restore(std::move(outline), job); }
  void write(FrameWriter& out) const override;
  void read(FrameReader& in, const Values<Scalar>& values, const Job& job) override;

 private:
  const DirectFactor<Single>& inner() const { return *m_single.factor(); }

  const Array<Index>& order() const override { return inner().order(); }
  Stamp stamp() const override { return inner().stamp(); }
  Eigen::DagStatistics statistics() const override;
  bool isIndefinite() const override { return inner().isIndefinite(); }
  double solveSeconds(Offset vectors) const override { return inner().solveSeconds(vectors); }
  void substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const override;
  double scaleOf(Index unknown, Scalar /*diagonal*/) const override { return m_copy.scale[unknown]; }
  bool writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const override;

  DirectFactorizer<Single> m_single;
  ScaledCopy<Scalar, Single> m_copy;
};

}  // namespace dagchol
