// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "kernels/kernels.h"
#include "lowrank/tiles/tile.h"
#include "support/memory.h"

namespace dagchol {

/// Subtracts products left D right' of tiles from a dense block.
///
/// A product of low rank is thin, and adding it to the block would cost more than forming it. So the thin products
/// that go to the same places are gathered side by side, and subtracted as one (the accumulation of Amestoy, Buttari,
/// L'Excellent and Mary). Each leaves out the terms that are below `negligible`, which for distant clusters is all.
template <class Scalar>
class Products {
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

 public:
  /// If `lower`, only the lower triangle of `dest` is wanted.
  void begin(const View& dest, bool lower, double negligible, const Kernels<Scalar>& kernels);
  bool matters(const Tile<Scalar>& left, const Tile<Scalar>& right) const {
    return left.terms() > 0 && right.terms() > 0 && !(left.tails[0] * right.tails[0] <= m_negligible);
  }
  /// The places of the products that follow. Call flush() first, and keep the maps until the next flush().
  void aimAt(const IndexMap& rows, const IndexMap& cols);
  bool aimsAtAll() const { return m_rows.count == m_dest.rows && m_cols.count == m_dest.cols; }
  /// The tiles must matter. `pivots` is D, or null for the identity.
  void subtract(const Tile<Scalar>& left, const Tile<Scalar>& right, const Scalar* pivots);
  void flush();

 private:
  /// The terms of `tile` that matter in a product with `other`.
  Index termsNeeded(const Tile<Scalar>& tile, const Tile<Scalar>& other) const;
  View timesPivots(const View& block, const Scalar* pivots);
  /// dest = -left right'.
  void multiply(const View& dest, const View& left, const View& right) const;
  void subtractNow(const View& left, const View& right) const;

  const Kernels<Scalar>* m_kernels = nullptr;
  View m_dest;
  bool m_lower = false;
  double m_negligible = 0;
  IndexMap m_rows;
  IndexMap m_cols;
  /// The first m_depth columns of these are gathered operands.
  View m_left;
  View m_right;
  Index m_depth = 0;
  Buffer<Real> m_leftMemory;
  Buffer<Real> m_rightMemory;
  Buffer<Real> m_middleMemory;
  Buffer<Real> m_scaledMemory;
};

}  // namespace dagchol
