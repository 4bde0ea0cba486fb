// SPDX-License-Identifier: MPL-2.0
// Substitution with one right-hand side, where the lanes run over rows of L. Compiled once for each target.
#if defined(DAGCHOL_ONE_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_ONE_VECTOR_INL
#undef DAGCHOL_ONE_VECTOR_INL
#else
#define DAGCHOL_ONE_VECTOR_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

template <class S>
struct OneVector {
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using Pack = typename S::Pack;
  using View = Block<Scalar>;
  static constexpr int kLanes = S::kLanes;
  /// Strips that are read side by side, to hide the latency of the sums.
  static constexpr int kStrips = 4;

  /// sums[s] = -(strip s of `band`) x, over `depth` columns.
  template <int Strips>
  static HWY_INLINE void multiply(Pack* sums, const Real* band, Offset stripStride, const Scalar* x, Index depth) {
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) sums[s] = S::zero();
    for (Index k = 0; k < depth; ++k, band += S::kStep) {
      const Pack factor = S::splat(x[k]);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        sums[s] = S::subtractProduct(sums[s], S::load(band + s * stripStride), factor);
      }
    }
  }

  /// dest -= left x.
  struct ProductBand {
    const View& dest;
    const View& left;
    const Scalar* x;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      Pack sums[Strips];
      multiply<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, x, left.cols);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        Real* const at = dest.data + (strip + s) * dest.stripStride;
        S::store(S::add(sums[s], S::load(at)), at);
      }
    }
  };

  /// all(rows) -= rectangle own.
  struct ForwardBand {
    const Trapezoid<Scalar>& part;
    const Scalar* own;
    Scalar* all;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      constexpr int kRows = Strips * kLanes;
      const View& left = part.rectangle;
      Pack sums[Strips];
      multiply<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, own, left.cols);
      alignas(64) Real products[kRows * kParts<Scalar>];
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) S::store(sums[s], products + s * kLanes, kRows);
      const Index top = strip * kLanes - part.rows.skip;
      const Index last = std::min(top + kRows, part.rows.count);
      for (Index k = std::max(top, 0); k < last; ++k)
        all[part.rows[k]] += loadScalar<Scalar>(products + (k - top), kRows);
    }
  };

  static HWY_INLINE void forward(const Trapezoid<Scalar>& part, Scalar* own, Scalar* all) {
    const View& triangle = part.triangle;
    for (Index first = 0; first < triangle.cols; first += kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      Pack sum;
      multiply<1>(&sum, strip, 0, own, first);
      alignas(64) Real products[S::kStep];
      S::store(sum, products);
      const Index count = std::min(kLanes, triangle.cols - first);
      DAGCHOL_UNROLL for (int i = 0; i < kLanes; ++i) {
        if (i >= count) break;
        Scalar value = own[first + i] + loadScalar<Scalar>(products + i, kLanes);
        DAGCHOL_UNROLL for (int k = 0; k < i; ++k) {
          value -= times(loadScalar<Scalar>(strip + (first + k) * S::kStep + i, kLanes), own[first + k]);
        }
        own[first + i] = part.inverse ? times(value, part.inverse[first + i]) : value;
      }
    }
    if (part.rows.count > 0) forEachBand<kStrips>(part.rectangle.strips(), ForwardBand{part, own, all});
  }

  /// sums[k] -= (column k of `band`)' x, lane by lane, for `cols` columns.
  template <int Strips>
  static HWY_INLINE void accumulate(Real* sums, const Real* band, Offset stripStride, const Real* x, Index cols) {
    Pack factors[Strips];
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) factors[s] = S::load(x + s * kLanes, Strips * kLanes);
    for (Offset k = 0; k < Offset{cols} * S::kStep; k += S::kStep) {
      Pack sum = S::load(sums + k);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        sum = S::template subtractProduct<S::kHermitian>(sum, factors[s], S::load(band + s * stripStride + k));
      }
      S::store(sum, sums + k);
    }
  }

  struct BackwardBand {
    const Trapezoid<Scalar>& part;
    Real* sums;
    const Scalar* all;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      constexpr int kRows = Strips * kLanes;
      const View& left = part.rectangle;
      const Index top = strip * kLanes - part.rows.skip;
      alignas(64) Real x[kRows * kParts<Scalar>];
      if (top >= 0 && top + kRows <= part.rows.count) {
        DAGCHOL_UNROLL for (int i = 0; i < kRows; ++i) storeScalar(all[part.rows[top + i]], x + i, kRows);
      } else {
        DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) S::store(S::zero(), x + s * kLanes, kRows);
        const Index last = std::min(top + kRows, part.rows.count);
        for (Index k = std::max(top, 0); k < last; ++k) storeScalar(all[part.rows[k]], x + (k - top), kRows);
      }
      accumulate<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, x, left.cols);
    }
  };

  static HWY_INLINE void backward(const Trapezoid<Scalar>& part, Scalar* own, const Scalar* all) {
    const View& triangle = part.triangle;
    const Index cols = triangle.data ? triangle.cols : part.rectangle.cols;
    // Lanes are added up only at the end, so that L is read in the order in which it is stored.
    alignas(64) Real sums[kMaxBlockSize * S::kStep];
    for (Index k = 0; k < cols; ++k) S::store(S::zero(), sums + k * S::kStep);
    if (part.rows.count > 0) forEachBand<kStrips>(part.rectangle.strips(), BackwardBand{part, sums, all});
    if (triangle.data == nullptr) {
      for (Index k = 0; k < cols; ++k) own[k] += S::sumOfLanes(S::load(sums + k * S::kStep));
      return;
    }
    for (Index first = (cols - 1) / kLanes * kLanes; first >= 0; first -= kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      const Index count = std::min(kLanes, cols - first);
      alignas(64) Real x[S::kStep];
      S::store(S::zero(), x);
      for (Index i = count - 1; i >= 0; --i) {
        const Index col = first + i;
        Scalar value = own[col] + S::sumOfLanes(S::load(sums + col * S::kStep));
        for (Index k = count - 1; k > i; --k) {
          value -= times(mirror(loadScalar<Scalar>(strip + col * S::kStep + k, kLanes), S::kHermitian), own[first + k]);
        }
        own[col] = part.inverse ? times(value, part.inverse[col]) : value;
        storeScalar(own[col], x + i, kLanes);
      }
      if (first > 0) accumulate<1>(sums, strip, 0, x, first);
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
