// SPDX-License-Identifier: MPL-2.0
// The steps of a low-rank compression. Compiled once for each target.
#if defined(DAGCHOL_COMPRESS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_COMPRESS_INL
#undef DAGCHOL_COMPRESS_INL
#else
#define DAGCHOL_COMPRESS_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

template <class S>
struct Compress {
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using Pack = typename S::Pack;
  using Tag = typename S::Tag;
  using View = Block<Scalar>;
  static constexpr int kDirections = kDirectionsPerStep<Scalar>;

  static HWY_INLINE Real sumOf(typename S::Vector lanes) { return hn::GetLane(hn::SumOfLanes(Tag(), lanes)); }

  /// -(the sum of a conj(b)), over columns of `height` rows, which is also their stride between parts.
  static HWY_INLINE Scalar minusDot(const Real* a, const Real* b, Index height) {
    constexpr int kChains = 4;
    Pack sum[kChains];
    DAGCHOL_UNROLL for (int c = 0; c < kChains; ++c) sum[c] = S::zero();
    for (Index row = 0; row < height; row += kChains * S::kLanes) {
      DAGCHOL_UNROLL for (int c = 0; c < kChains; ++c) {
        const Index at = row + c * S::kLanes;
        if (at < height)
          sum[c] = S::template subtractProduct<true>(sum[c], S::load(a + at, height), S::load(b + at, height));
      }
    }
    return S::sumOfLanes(S::add(S::add(sum[0], sum[1]), S::add(sum[2], sum[3])));
  }

  static Index orthonormalize(const View& columns) {
    const Index height = columns.partStride;
    const auto at = [&](Index col) { return columns.data + Offset{col} * columns.colStride; };
    Real squares[kMostCandidates];
    for (Index col = 0; col < columns.cols; ++col) squares[col] = -std::real(minusDot(at(col), at(col), height));
    // What is left of a column below this is mostly the error of its running sum of squares.
    const Real least = *std::max_element(squares, squares + columns.cols) * 256 * kEpsilon<Scalar>;
    Index found = 0;
    for (; found < kDirections; ++found) {
      const auto best = static_cast<Index>(std::max_element(squares + found, squares + columns.cols) - squares);
      Real* const unit = at(found);
      const Real square = -std::real(minusDot(at(best), at(best), height));
      if (!(square > least && square > std::numeric_limits<Real>::min())) break;
      squares[best] = squares[found];
      const Pack inverse = S::splat(1 / std::sqrt(square));
      for (Index row = 0; row < height; row += S::kLanes) {
        const Pack chosen = S::load(at(best) + row, height);
        S::store(S::load(unit + row, height), at(best) + row, height);
        S::store(S::multiply(chosen, inverse), unit + row, height);
      }
      for (Index col = found + 1; col < columns.cols && found + 1 < kDirections; ++col) {
        Real* const other = at(col);
        const Scalar share = -minusDot(other, unit, height);
        squares[col] -= std::norm(share);
        const Pack factor = S::splat(share);
        for (Index row = 0; row < height; row += S::kLanes)
          S::store(S::subtractProduct(S::load(other + row, height), S::load(unit + row, height), factor), other + row,
                   height);
      }
    }
    std::fill(at(found), at(kDirections), Real(0));
    return found;
  }

  // A strip stays in the first-level cache between its two passes, and its coefficients stay in registers.
  static void deflate(const Deflation<Scalar>& step) {
    const Index cols = step.source.cols;
    // Side by side, so that one pointer reaches all the directions.
    alignas(64) Scalar packed[kMaxBlockSize][kDirections];
    for (int d = 0; d < kDirections; ++d) {
      const Real* const from = step.directions.at(0, d);
      for (Index col = 0; col < cols; ++col)
        packed[col][d] = loadScalar<Scalar>(from + col, step.directions.partStride);
    }
    alignas(64) Real termSquares[kDirections][S::kLanes] = {};
    for (Index strip = 0; strip < step.source.strips(); ++strip) {
      const Real* const from = step.source.data + strip * step.source.stripStride;
      Real* const to = step.residual.data + strip * step.residual.stripStride;
      Pack sum[kDirections];
      DAGCHOL_UNROLL for (int d = 0; d < kDirections; ++d) sum[d] = S::zero();
      for (Index col = 0; col < cols; ++col) {
        const Pack entry = S::load(from + col * S::kStep);
        DAGCHOL_UNROLL for (int d = 0; d < kDirections; ++d) sum[d] =
            S::template subtractProduct<true>(sum[d], entry, S::splat(packed[col][d]));
      }
      DAGCHOL_UNROLL for (int d = 0; d < kDirections; ++d) {
        sum[d] = S::negate(sum[d]);
        S::store(sum[d], step.coefficients.data + strip * step.coefficients.stripStride + d * S::kStep);
        hn::StoreU(hn::Add(S::squaredModulus(sum[d]), hn::LoadU(Tag(), termSquares[d])), Tag(), termSquares[d]);
      }
      auto squares = hn::Zero(Tag());
      _Pragma("GCC unroll 2") for (Index col = 0; col < cols; ++col) {
        Pack entry = S::load(from + col * S::kStep);
        DAGCHOL_UNROLL for (int d = 0; d < kDirections; ++d) entry =
            S::subtractProduct(entry, sum[d], S::splat(packed[col][d]));
        S::store(entry, to + col * S::kStep);
        squares = hn::Add(squares, S::squaredModulus(entry));
      }
      hn::StoreU(squares, Tag(), step.rowSquares + strip * S::kLanes);
    }
    for (int d = 0; d < kDirections; ++d) step.termSquares[d] = sumOf(hn::LoadU(Tag(), termSquares[d]));
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
