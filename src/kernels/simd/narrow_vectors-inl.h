// SPDX-License-Identifier: MPL-2.0
// Substitution with one or two real right-hand sides in a node of few columns. Compiled once for each target.
#if defined(DAGCHOL_NARROW_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_NARROW_VECTORS_INL
#undef DAGCHOL_NARROW_VECTORS_INL
#else
#define DAGCHOL_NARROW_VECTORS_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

// With the number of columns known the unknowns stay in registers, and the only branches that cannot be foreseen are
// those that end the rows. The rectangle follows the triangle in memory. Entry r of row k is at k * Width + r.

/// Rows of the right-hand sides that pass through a buffer together.
inline constexpr Index kRowsPerBatch = 128;

/// Asks for the triangle, the rows, the unknowns and the pivots of a node that is a few further on.
template <class S, int Width, int Cols, int Direction>
HWY_INLINE void fetchLaterNode(const typename S::Real* triangle, const typename S::Real* inverse, const Index* rows,
                               const typename S::Real* own) {
  constexpr int kColumnsAhead = 48;
  constexpr int kRowsAhead = 128;
  fetch<roundUp(Cols, S::kLanes) * Cols, Direction>(triangle + Direction * kAhead<typename S::Real>);
  prefetchAhead(rows, Direction * kRowsAhead, 2 * kCacheLine);
  fetch<Cols * Width>(own + Direction * kColumnsAhead * Width);
  if (inverse) fetch<Cols>(inverse + Direction * kColumnsAhead);
}

template <class S, int Width>
struct NarrowForward {
  using Real = typename S::Real;

  template <int Cols>
  static HWY_NOINLINE void run(const Real* triangle, const Real* inverse, const Index* rows, Index below, Real* own,
                               Real* all) {
    fetchLaterNode<S, Width, Cols, 1>(triangle, inverse, rows, own);
    Real x[Cols][Width];
    DAGCHOL_UNROLL for (int i = 0; i < Cols; ++i) {
      DAGCHOL_EACH(r) {
        Real value = own[i * Width + r];
        DAGCHOL_UNROLL for (int k = 0; k < i; ++k) value =
            S::subtractProduct(value, triangle[placeOf<S, Cols>(i, k)], x[k][r]);
        x[i][r] = inverse ? value * inverse[i] : value;
      }
    }
    DAGCHOL_UNROLL for (int i = 0; i < Cols; ++i) DAGCHOL_EACH(r) own[i * Width + r] = x[i][r];

    const Real* strip = triangle + roundUp(Cols, S::kLanes) * Cols;
    for (Index top = 0; top < below; top += kRowsPerBatch) {
      const Index count = std::min(kRowsPerBatch, below - top);
      alignas(64) Real products[Width][kRowsPerBatch];
      for (Index row = 0; row < count; row += S::kLanes, strip += Cols * S::kLanes) {
        fetch<Cols * S::kLanes>(strip + kAhead<Real>);
        DAGCHOL_EACH(r) {
          auto sum = S::zero();
          DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) sum =
              S::subtractProduct(sum, S::load(strip + k * S::kLanes), S::splat(x[k][r]));
          S::store(sum, products[r] + row);
        }
      }
      for (Index k = 0; k < count; ++k) {
        Real* const row = all + Offset{rows[top + k]} * Width;
        DAGCHOL_EACH(r) row[r] += products[r][k];
      }
    }
  }
};

template <class S, int Width>
struct NarrowBackward {
  using Real = typename S::Real;

  template <int Cols>
  static HWY_NOINLINE void run(const Real* triangle, const Real* inverse, const Index* rows, Index below, Real* own,
                               const Real* all) {
    typename S::Pack sums[Cols][Width];
    DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) DAGCHOL_EACH(r) sums[k][r] = S::zero();
    for (Index top = (below - 1) & -kRowsPerBatch; top >= 0; top -= kRowsPerBatch) {
      const Index count = std::min(kRowsPerBatch, below - top);
      const Index lastStrip = (count - 1) & -S::kLanes;
      alignas(64) Real known[Width][kRowsPerBatch];
      DAGCHOL_EACH(r) S::store(S::zero(), known[r] + lastStrip);
      for (Index k = 0; k < count; ++k) {
        const Real* const row = all + Offset{rows[top + k]} * Width;
        DAGCHOL_EACH(r) known[r][k] = row[r];
      }
      for (Index row = lastStrip; row >= 0; row -= S::kLanes) {
        const Real* const strip = triangle + roundUp(Cols, S::kLanes) * Cols + Offset{top + row} * Cols;
        fetch<Cols * S::kLanes, -1>(strip - kAhead<Real>);
        DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
          DAGCHOL_EACH(r)
          sums[k][r] = S::subtractProduct(sums[k][r], S::load(strip + k * S::kLanes), S::load(known[r] + row));
        }
      }
    }

    fetchLaterNode<S, Width, Cols, -1>(triangle, inverse, rows, own);
    Real x[Cols][Width];
    DAGCHOL_UNROLL for (int i = Cols - 1; i >= 0; --i) {
      DAGCHOL_EACH(r) {
        Real value = own[i * Width + r] + S::sumOfLanes(sums[i][r]);
        DAGCHOL_UNROLL for (int k = Cols - 1; k > i; --k) value =
            S::subtractProduct(value, triangle[placeOf<S, Cols>(k, i)], x[k][r]);
        x[i][r] = inverse ? value * inverse[i] : value;
      }
    }
    DAGCHOL_UNROLL for (int i = 0; i < Cols; ++i) DAGCHOL_EACH(r) own[i * Width + r] = x[i][r];
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
