// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/products.h"

namespace dagchol {
namespace {

/// Columns that are gathered. More spare passes over the block, and crowd it out of the cache.
constexpr Index kGatheredDepth = 96;

template <class Scalar>
Block<Scalar> blockIn(Buffer<RealOf<Scalar>>& memory, Index rows, Index cols, int shift) {
  return Block<Scalar>::inStrips(memory.reserve(Block<Scalar>::storage(rows, cols, shift)), rows, cols, shift);
}

}  // namespace

template <class Scalar>
void Products<Scalar>::begin(const View& dest, bool lower, double negligible, const Kernels<Scalar>& kernels) {
  m_kernels = &kernels;
  m_dest = dest;
  m_lower = lower;
  m_negligible = negligible;
  m_rows = m_cols = {};
  m_depth = 0;
}

template <class Scalar>
void Products<Scalar>::aimAt(const IndexMap& rows, const IndexMap& cols) {
  m_rows = rows;
  m_cols = cols;
}

template <class Scalar>
Index Products<Scalar>::termsNeeded(const Tile<Scalar>& tile, const Tile<Scalar>& other) const {
  const auto isNeeded = [&](Real tail) { return !(tail * other.tails[0] <= m_negligible); };
  return static_cast<Index>(std::partition_point(tile.tails + 1, tile.tails + tile.terms(), isNeeded) - tile.tails);
}

template <class Scalar>
auto Products<Scalar>::timesPivots(const View& block, const Scalar* pivots) -> View {
  if (!pivots) return block;
  const View scaled = blockIn<Scalar>(m_scaledMemory, block.rows, block.cols, block.shift);
  m_kernels->scale(scaled, block, pivots, nullptr);
  return scaled;
}

template <class Scalar>
void Products<Scalar>::multiply(const View& dest, const View& left, const View& right) const {
  m_kernels->update(dest, left, right, {false, true, 0}, {});
}

template <class Scalar>
void Products<Scalar>::subtractNow(const View& left, const View& right) const {
  if (aimsAtAll()) return m_kernels->update(m_dest, left, right, {m_lower, false, 0}, {});
  m_kernels->updateBetween(m_dest, m_rows, m_cols, left, right, m_lower, {});
}

template <class Scalar>
void Products<Scalar>::subtract(const Tile<Scalar>& left, const Tile<Scalar>& right, const Scalar* pivots) {
  if (left.isDense && right.isDense) return subtractNow(left.wide, timesPivots(right.wide, pivots));
  const Index leftTerms = left.isDense ? INT32_MAX : termsNeeded(left, right);
  const Index rightTerms = right.isDense ? INT32_MAX : termsNeeded(right, left);
  const Index depth = std::min(leftTerms, rightTerms);
  if (m_depth + depth > m_left.cols) flush();
  if (m_depth == 0) {
    m_left = blockIn<Scalar>(m_leftMemory, m_rows.count, std::max(depth, kGatheredDepth), m_dest.shift);
    m_right = blockIn<Scalar>(m_rightMemory, m_cols.count, m_left.cols, m_dest.shift);
  }

  // The tile with fewer terms lends its tall part as it is, and the other takes all the rest of the product.
  const bool leftLends = leftTerms < rightTerms;
  const Tile<Scalar>& lender = leftLends ? left : right;
  const Tile<Scalar>& taker = leftLends ? right : left;
  const View lent = (leftLends ? m_left : m_right).colRange(m_depth, m_depth + depth);
  const View taken = (leftLends ? m_right : m_left).colRange(m_depth, m_depth + depth);
  m_depth += depth;
  m_kernels->copy(lent, lender.tall.colRange(0, depth));
  const View wide = timesPivots(lender.wide.rowRange(0, depth), pivots);
  if (taker.isDense) return multiply(taken, taker.wide, wide);
  const Index inner = std::max(leftTerms, rightTerms);
  const View middle = blockIn<Scalar>(m_middleMemory, depth, inner, m_dest.shift);
  multiply(middle, wide, taker.wide.rowRange(0, inner));
  multiply(taken, taker.tall.colRange(0, inner), middle);
}

template <class Scalar>
void Products<Scalar>::flush() {
  if (m_depth > 0) subtractNow(m_left.colRange(0, m_depth), m_right.colRange(0, m_depth));
  m_depth = 0;
}

DAGCHOL_INSTANTIATE(Products);

}  // namespace dagchol
