// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/decomposition.h"

namespace dagchol {

/// Rank-one updates of a factorization, kept beside it in product form (Gill, Golub, Murray and Saunders).
///
/// L D L' + sigma w w' = L (D + sigma p p') L' for p = L^-1 w, which is zero off the paths from w's entries to the
/// root. The middle is M D~ M', where M has the entries p_i beta_j' below its unit diagonal and so is two sparse
/// vectors. L is only read, and its pattern need not grow whatever w couples. Positions are in pivot order, and for L
/// L', D is 1.
template <class Scalar>
class ProductForm final : public BetweenSweeps<Scalar> {
 public:
  /// A 1x1 or 2x2 block of D that updates have changed.
  struct Pivot {
    Index position;
    bool isPair;
    PivotPair<Scalar> old;
    PivotPair<Scalar> now;
    /// The largest that it has been.
    RealOf<Scalar> peak;
  };
  /// The block of D at a position. It must be the first of its block, or else the result's position says which is.
  using OldPivot = FunctionRef<Pivot(Index position)>;

  explicit ProductForm(Form form) : m_form(form) {}

  bool empty() const { return m_updates.empty(); }
  /// The numbers that a solve reads, and that the next update reads once.
  Offset entries() const { return m_entries; }
  const Array<Pivot>& pivots() const { return m_pivots; }
  double bytes() const {
    return static_cast<double>(m_entries * sizeof(Term) + m_pivots.capacity() * sizeof(Pivot) +
                               m_placeOf.size() * (sizeof(Index) + 1));
  }
  /// The same for updates that reach every pivot.
  static double bytesOfDense(double size, double updates) { return size * (updates * sizeof(Term) + sizeof(Pivot)); }
  void clear();

  /// Takes an update for each `sigma`. Their p are the first of the vectors `y`, which it spoils. These are zero off
  /// `positions`, which ascend, whatever those rows hold. Returns false if cancellation magnifies the rounding errors
  /// by more than `growth`, and must then be cleared.
  bool add(Index size, Array<Index> positions, Vectors<Scalar> y, Span<const RealOf<Scalar>> sigma, double growth,
           OldPivot oldPivot);

  void afterForward(Vectors<Scalar> y) const override;
  void beforeBackward(Vectors<Scalar> y) const override;

 private:
  struct Term {
    Index position;
    /// The next one belongs to the same block.
    bool opensPair;
    Scalar p;
    Scalar beta;
  };
  using Update = Array<Term>;

  /// y = M^-1 y for the terms [first, last), where y is zero at the earlier ones; or, backwards, y = (M')^-1 y.
  template <bool Backward, class Iterator>
  void substitute(Iterator first, Iterator last, Vectors<Scalar> y) const;
  Pivot& pivotAt(Index position, OldPivot oldPivot);
  /// What one update may lose.
  struct Limits {
    double growth;
    /// The least tau that the rounding errors of its p, from the earlier updates, leave accurate.
    double leastTau;
  };
  bool factorizeMiddle(Vectors<Scalar> y, Index which, const Array<Index>& positions, RealOf<Scalar> sigma,
                       Limits limits, OldPivot oldPivot, Update& update);

  Form m_form;
  Array<Update> m_updates;
  Array<Pivot> m_pivots;
  Offset m_entries = 0;
  /// By position: the place in m_pivots or kNone, and a mark that is 0 between calls.
  Array<Index> m_placeOf;
  Array<char> m_marks;
};

}  // namespace dagchol
