// SPDX-License-Identifier: MPL-2.0
// factorize_block and solve_block. Compiled once for each target.
#if defined(DAGCHOL_FACTORIZE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_FACTORIZE_INL
#undef DAGCHOL_FACTORIZE_INL
#else
#define DAGCHOL_FACTORIZE_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// Finishes one group of columns in a band of rows, from the columns before it and the diagonal block's `right`.
template <class S>
struct SolveColumns {
  using Real = typename S::Real;
  using Scalar = typename S::Scalar;

  const Block<Scalar>& dest;
  const Block<Scalar>& right;
  const Scalar* inverse;
  const Block<Scalar>& scaled;
  Index firstCol;
  Index lastCol;

  template <int Strips>
  HWY_NOINLINE void run(Index strip) const {
    Real* const band = dest.data + strip * dest.stripStride;
    Real* const scaledBand = scaled.data ? scaled.data + strip * scaled.stripStride : nullptr;
    const Offset stride = dest.stripStride;
    const Index cols = lastCol;
    for (Index first = firstCol; first < cols; first += S::kTileCols) {
      const Real* const rightRows = rowOf<S>(right, first);
      Tile<S, Strips> tile;
      tile.multiply(band, stride, rightRows, first);
      DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
        if (first + j >= cols) break;
        const Offset column = Offset{first + j} * S::kStep;
        DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
          auto value = S::add(tile.sum[j][s], S::load(band + s * stride + column));
          DAGCHOL_UNROLL for (int k = 0; k < j; ++k) {
            value = S::template subtractProduct<S::kHermitian>(value, tile.sum[k][s],
                                                               S::broadcast(rightRows + (first + k) * S::kStep + j));
          }
          if (scaledBand) S::store(value, scaledBand + s * scaled.stripStride + column);
          if (inverse) value = S::multiply(value, S::splat(inverse[first + j]));
          S::store(value, band + s * stride + column);
          tile.sum[j][s] = value;
        }
      }
    }
  }
};

/// Turns an updated diagonal entry into a pivot. Returns false if it cannot be one.
template <class S>
HWY_INLINE bool makePivot(typename S::Scalar entry, bool squareRoot, typename S::Scalar& pivot,
                          typename S::Scalar& inverse) {
  using Scalar = typename S::Scalar;
  if constexpr (S::kHermitian) {
    typename S::Real value = std::real(entry);
    if (squareRoot) {
      // Negated so that a NaN pivot fails too.
      if (!(value > 0)) return false;
      value = std::sqrt(value);
    }
    pivot = value;
    inverse = 1 / value;
  } else {
    pivot = squareRoot ? std::sqrt(entry) : entry;
    inverse = Scalar(1) / pivot;
  }
  return isFinite(pivot) && isFinite(inverse);
}

template <class S>
Index factorizeBlock(const Block<typename S::Scalar>& block, const Block<typename S::Scalar>& scaled,
                     typename S::Scalar* pivots, typename S::Scalar* inverse) {
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  const bool squareRoot = scaled.data == nullptr;
  const Block<Scalar>& right = squareRoot ? block : scaled;
  const Index size = block.cols;
  for (Index first = 0; first < size; first += S::kTileCols) {
    const Index lane = first % S::kLanes;
    Real* const strip = rowOf<S>(block, first - lane);
    Real* const rightStrip = rowOf<S>(right, first - lane);
    Tile<S, 1> tile;
    tile.multiply(strip, 0, rightStrip + lane, first);
    DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
      const Index col = first + j;
      if (col >= size) break;
      Real* const column = strip + col * S::kStep;
      auto value = S::add(tile.sum[j][0], S::load(column));
      DAGCHOL_UNROLL for (int k = 0; k < j; ++k) {
        value = S::template subtractProduct<S::kHermitian>(
            value, tile.sum[k][0], S::broadcast(rightStrip + (first + k) * S::kStep + lane + j));
      }
      value = S::clearFirst(value, lane + j);
      S::store(value, rightStrip + col * S::kStep);
      const auto entry = loadScalar<Scalar>(rightStrip + col * S::kStep + lane + j, S::kLanes);
      if (!makePivot<S>(entry, squareRoot, pivots[col], inverse[col])) return col;
      tile.sum[j][0] = S::multiply(value, S::splat(inverse[col]));
      S::store(tile.sum[j][0], column);
    }
    const Index below = first - lane + S::kLanes;
    if (below >= size) continue;
    const Block<Scalar> rest = block.rowsFrom(below);
    const Block<Scalar> scaledRest = squareRoot ? scaled : scaled.rowsFrom(below);
    forEachBand<S::kTileStrips>(
        rest.strips(), SolveColumns<S>{rest, right, inverse, scaledRest, first, std::min(size, first + S::kTileCols)});
  }
  return kNone;
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
