// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/factor.h"
#include "factor/outcome.h"
#include "stream/frames.h"
#include "support/uncopied.h"

namespace dagchol {

/// For factorizeChanged().
struct Changes {
  /// Later calls may be partial ones.
  bool expected = false;
  /// Null, or marks the unknowns at which the values differ from those of the last call, which has succeeded.
  const Array<char>* marks = nullptr;
};

/// What the factorizer of one pattern leaves for that of the next, which may be of another kind.
struct Inheritance {
  /// The last order without 2x2 pivots in mind, and the last with them.
  std::optional<LastOrder> plain;
  std::optional<LastOrder> paired;
  Uncopied<std::unique_ptr<SpareMemory>> memory;
};

/// Makes one kind of Factor for one Problem, again and again. A new kind is a class behind each of the two interfaces,
/// and a line in policy/kinds.cpp.
///
/// If a member throws, the next factorization starts afresh.
template <class Scalar>
class Factorizer {
 public:
  virtual ~Factorizer() = default;
  virtual std::unique_ptr<Factorizer> clone() const = 0;

  virtual const Problem& problem() const = 0;
  /// Null until an analysis has ended.
  virtual const Factor<Scalar>* factor() const = 0;
  /// The cost model's time for a factorization on one core, or 0 without an analysis.
  virtual double seconds() const = 0;

  /// A kind that starts from the outline of another has nothing to do here.
  virtual void analyze(const Job& /*job*/) {}
  /// It analyses first if it must. The factor keeps no reference to `values`.
  virtual Outcome factorize(const Values<Scalar>& values, Changes changes, const Job& job) = 0;
  /// After Outcome::Cause::TooRough: makes the next factors more accurate, or returns false if that would not help.
  virtual bool tighten() { return false; }
  /// This factorizer is of no use afterwards.
  virtual Inheritance retire() = 0;

  // The stored form of the analysis, and of the numbers.
  virtual Outline outline() const = 0;
  virtual void restore(Outline outline, const Job& job) = 0;
  virtual void write(FrameWriter& out) const = 0;
  /// A stream of version 1 leaves some things to be found again from the `values` that were factorized.
  virtual void read(FrameReader& in, const Values<Scalar>& values, const Job& job) = 0;
};

}  // namespace dagchol
