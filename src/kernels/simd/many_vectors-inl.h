// SPDX-License-Identifier: MPL-2.0
// Substitution with several right-hand sides, where the lanes run over them. Compiled once for each target.
#if defined(DAGCHOL_MANY_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_MANY_VECTORS_INL
#undef DAGCHOL_MANY_VECTORS_INL
#else
#define DAGCHOL_MANY_VECTORS_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// A "strip" of a tile is here one vector of right-hand sides, and its "columns" are rows of the solution.
template <class S>
struct ManyVectors {
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  static constexpr int kLanes = S::kLanes;
  static constexpr int kGroup = S::kTileCols;
  /// Rows of L in one pass of the backward product: their right-hand sides stay in the first-level cache.
  static constexpr Index kRowsPerPass = 64;

  /// How far the forward product fetches ahead. The first use of a strip would otherwise wait for memory.
  static constexpr int kStripsAhead = 2;

  const Trapezoid<Scalar>& part;
  Vectors<Scalar> own;
  Vectors<Scalar> all;

  template <int Strips>
  HWY_INLINE void addTo(Real* row, const typename S::Pack* sums) const {
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
      S::store(S::add(sums[s], S::load(row + s * kLanes, own.width)), row + s * kLanes, own.width);
    }
  }

  /// Rows [first, first + kGroup) of the triangle or of the rectangle.
  template <bool InTriangle>
  struct Forward {
    const ManyVectors& self;
    Index first;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      const Trapezoid<Scalar>& slice = self.part;
      const Vectors<Scalar> band{self.own.data + strip * kLanes, self.own.width};
      const Real* const rows = rowOf<S>(InTriangle ? slice.triangle : slice.rectangle, first);
      const Index depth = InTriangle ? first : slice.rectangle.cols;
      const Offset ahead = kStripsAhead * slice.rectangle.stripStride;
      Tile<S, Strips> tile;
      for (Index k = 0; k < depth; ++k) {
        platform::prefetchToLevel2(rows + k * S::kStep + ahead);
        tile.template subtractOuterProduct<false>(band.row(k), kLanes, band.width, rows + k * S::kStep, 1);
      }
      DAGCHOL_UNROLL for (int i = 0; i < kGroup; ++i) {
        if constexpr (InTriangle) {
          if (first + i >= slice.triangle.cols) break;
          DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
            Real* const at = band.row(first + i) + s * kLanes;
            auto value = S::add(tile.sum[i][s], S::load(at, band.width));
            DAGCHOL_UNROLL for (int k = 0; k < i; ++k) {
              value = S::subtractProduct(value, tile.sum[k][s], S::broadcast(rows + (first + k) * S::kStep + i));
            }
            tile.sum[i][s] = slice.inverse ? S::multiply(value, S::splat(slice.inverse[first + i])) : value;
            S::store(tile.sum[i][s], at, band.width);
          }
        } else {
          const Index k = first + i - slice.rows.skip;
          if (k < 0 || k >= slice.rows.count) continue;
          self.addTo<Strips>(self.all.row(slice.rows[k]) + strip * kLanes, tile.sum[i]);
        }
      }
    }
  };

  /// Columns [first, first + kGroup) against the strips [top, bottom) of the triangle or of the rectangle.
  template <bool InTriangle>
  struct Backward {
    const ManyVectors& self;
    Index first;
    Index top;
    Index bottom;
    /// The right-hand sides of each row of those strips.
    const Real* const* known;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      const Trapezoid<Scalar>& slice = self.part;
      const Block<Scalar> columns = (InTriangle ? slice.triangle : slice.rectangle).column(first);
      const Index count = std::min(kGroup, (InTriangle ? slice.triangle : slice.rectangle).cols - first);
      const Vectors<Scalar> band{self.own.data + strip * kLanes, self.own.width};
      const Offset ahead = InTriangle ? -kGroup * S::kStep : kRowsPerPass / kLanes * columns.stripStride;
      Tile<S, Strips> tile;
      // Past the last column this reads whatever is stored next, into sums that are dropped.
      const Real* entries = columns.data + top * columns.stripStride;
      for (const Real* const* row = known; row < known + (bottom - top) * kLanes;
           row += kLanes, entries += columns.stripStride) {
        DAGCHOL_UNROLL for (int line = 0; line < kGroup * S::kStep; line += kCacheLine / sizeof(Real)) {
          platform::prefetchToLevel2(entries + ahead + line);
        }
        _Pragma("GCC unroll 4") for (int lane = 0; lane < kLanes; ++lane) {
          tile.template subtractOuterProduct<S::kHermitian>(row[lane] + strip * kLanes, kLanes, band.width,
                                                            entries + lane, S::kStep);
        }
      }
      DAGCHOL_UNROLL for (int j = kGroup - 1; j >= 0; --j) {
        if (j >= count) continue;
        if constexpr (InTriangle) {
          const Real* const column = rowOf<S>(columns, first) + j * S::kStep;
          DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
            Real* const at = band.row(first + j) + s * kLanes;
            auto value = S::add(tile.sum[j][s], S::load(at, band.width));
            DAGCHOL_UNROLL for (int k = kGroup - 1; k > j; --k) {
              if (k >= count) continue;
              value = S::template subtractProduct<S::kHermitian>(value, tile.sum[k][s], S::broadcast(column + k));
            }
            tile.sum[j][s] = slice.inverse ? S::multiply(value, S::splat(slice.inverse[first + j])) : value;
            S::store(tile.sum[j][s], at, band.width);
          }
        } else {
          self.addTo<Strips>(band.row(first + j), tile.sum[j]);
        }
      }
    }
  };

  HWY_NOINLINE void forward() const {
    const Index strips = own.width / kLanes;
    for (Index first = 0; first < part.triangle.cols; first += kGroup) {
      forEachBand<S::kTileStrips>(strips, Forward<true>{*this, first});
    }
    if (part.rows.count == 0) return;
    for (Index first = part.rows.skip / kGroup * kGroup; first < part.rows.skip + part.rows.count; first += kGroup) {
      forEachBand<S::kTileStrips>(strips, Forward<false>{*this, first});
    }
  }

  HWY_NOINLINE void backward() const {
    // Rows that do not count are pointed at zeros, so that strips are always taken whole.
    static constexpr Real kZeros[Vectors<Scalar>::kMostWidth * kParts<Scalar>] = {};
    const Real* known[kMaxBlockSize];
    const Index strips = own.width / kLanes;
    const Index end = part.rows.count == 0 ? 0 : roundUp(part.rows.skip + part.rows.count, kLanes);
    for (Index top = 0; top < end; top += kRowsPerPass) {
      const Index bottom = std::min(top + kRowsPerPass, end);
      for (Index row = top; row < bottom; ++row) {
        const Index k = row - part.rows.skip;
        known[row - top] = k >= 0 && k < part.rows.count ? all.row(part.rows[k]) : kZeros;
      }
      for (Index first = 0; first < part.rectangle.cols; first += kGroup) {
        forEachBand<S::kTileStrips>(strips, Backward<false>{*this, first, top / kLanes, bottom / kLanes, known});
      }
    }
    const Index cols = part.triangle.cols;
    const Index height = roundUp(cols, kLanes);
    std::fill_n(known, height, kZeros);
    for (Index first = roundUp(cols, kGroup) - kGroup; first >= 0; first -= kGroup) {
      const Index top = (first + kGroup) / kLanes;
      forEachBand<S::kTileStrips>(strips, Backward<true>{*this, first, top, height / kLanes, known + top * kLanes});
      for (Index row = first; row < std::min(first + kGroup, cols); ++row) known[row] = own.row(row);
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
