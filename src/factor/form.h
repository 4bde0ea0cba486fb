// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <atomic>

#include "matrix/pattern.h"
#include "support/scalar.h"

namespace dagchol {

/// Which factorization is computed.
struct Form {
  /// L D L' with a unit L, not L L'.
  bool withDiagonal = false;
  /// L' is the conjugate transpose. True for every real matrix.
  bool hermitian = true;
};

/// D, or the diagonal of L in L L', in pivot order.
template <class Scalar>
struct Diagonal {
  Array<Scalar> pivots;
  Array<Scalar> inverse;
  /// Entry (k + 1, k) of D and of its inverse. Both are empty without pivoting.
  Array<Scalar> subdiagonal;
  Array<Scalar> inverseSubdiagonal;

  bool startsPair(Index k) const { return !subdiagonal.empty() && subdiagonal[k] != Scalar(0); }
};

/// A view of the finished pivots, in pivot order.
template <class Scalar>
struct Pivots {
  /// Of D; or of L, if `areRoots`, and D is then the identity.
  const Scalar* diagonal;
  /// Entry (k + 1, k) of D. Null without pivoting.
  const Scalar* subdiagonal;
  /// The Schur variables have none.
  Index count;
  bool areRoots;

  bool startsPair(Index k) const { return subdiagonal && subdiagonal[k] != Scalar(0); }
  bool endsPair(Index k) const { return k > 0 && startsPair(k - 1); }
  bool isZero(Index k) const { return diagonal[k] == Scalar(0) && !startsPair(k) && !endsPair(k); }
};

/// The 2x2 pivot [a b'; b c].
template <class Scalar>
struct PivotPair {
  Scalar a;
  Scalar b;
  Scalar c;

  /// The determinant over magnitude(b)^2, which neither overflows nor underflows.
  Scalar relativeDeterminant(bool hermitian) const {
    const RealOf<Scalar> size = magnitude(b);
    return times(a / size, c / size) - times(b / size, mirror(b, hermitian) / size);
  }

  PivotPair inverse(bool hermitian) const {
    const RealOf<Scalar> size = magnitude(b);
    const Scalar divisor = relativeDeterminant(hermitian) * size;
    return {over(c / size, divisor), over(-b / size, divisor), over(a / size, divisor)};
  }
};

/// Inverts a block diagonal D. A zero pivot stands for a free unknown, and its "inverse" is zero.
template <class Scalar>
void invertDiagonal(const Scalar* pivots, const Scalar* subdiagonal, Index size, bool hermitian, Scalar* inverse,
                    Scalar* inverseSubdiagonal) {
  for (Index k = 0; k < size; ++k) {
    inverseSubdiagonal[k] = 0;
    if (subdiagonal[k] == Scalar(0)) {
      inverse[k] = pivots[k] == Scalar(0) ? Scalar(0) : over(Scalar(1), pivots[k]);
      continue;
    }
    const auto pair = PivotPair<Scalar>{pivots[k], subdiagonal[k], pivots[k + 1]}.inverse(hermitian);
    inverse[k] = pair.a;
    inverseSubdiagonal[k] = pair.b;
    inverse[++k] = pair.c;
    inverseSubdiagonal[k] = 0;
  }
}

/// The value of an entry of PermutedEntries.
template <class Scalar>
Scalar valueOf(Index source, const Scalar* offDiagonal, bool hermitian) {
  const Scalar value = offDiagonal[entryOf(source)];
  return mirror(value, hermitian && source < 0);
}

/// The earliest failure of a factorization. Tasks skip only what comes after it, so it is the same one whatever the
/// order in which they run.
class FirstFailure {
 public:
  /// The work at `position` has failed, and `culprit` is the position to report.
  void record(Index position, Index culprit) {
    const Offset mine = Offset{position} << 32 | culprit;
    Offset seen = m_first.load();
    while (mine < seen && !m_first.compare_exchange_weak(seen, mine)) {
    }
  }
  bool isBefore(Index position) const { return (m_first.load(std::memory_order_relaxed) >> 32) < position; }
  /// kNone if nothing has failed.
  Index culprit() const { return m_first.load() == INT64_MAX ? kNone : static_cast<Index>(m_first.load() & INT32_MAX); }

 private:
  std::atomic<Offset> m_first{INT64_MAX};
};

}  // namespace dagchol
