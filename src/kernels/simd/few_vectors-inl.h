// SPDX-License-Identifier: MPL-2.0
// Substitution with one or two right-hand sides, where the lanes run over rows of L. Compiled once for each target.
#if defined(DAGCHOL_FEW_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_FEW_VECTORS_INL
#undef DAGCHOL_FEW_VECTORS_INL
#else
#define DAGCHOL_FEW_VECTORS_INL
#endif

#include "kernels/simd/tile-inl.h"

// Over the right-hand sides.
#define DAGCHOL_EACH(r) DAGCHOL_UNROLL for (int r = 0; r < Width; ++r)

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// Entry r of row k is at k * Width + r, which is the layout of Vectors if there is one or they are real.
template <class S, int Width>
struct FewVectors {
  static_assert(Width == 1 || !S::kComplex);
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using Pack = typename S::Pack;
  using View = Block<Scalar>;
  static constexpr int kLanes = S::kLanes;
  /// Strips that are read side by side, to hide the latency of the sums.
  static constexpr int kStrips = 4;

  /// sums[r][s] = -(strip s of `band`) x, over `depth` columns.
  template <int Strips>
  static HWY_INLINE void multiply(Pack (*sums)[Strips], const Real* band, Offset stripStride, const Scalar* x,
                                  Index depth) {
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) DAGCHOL_EACH(r) sums[r][s] = S::zero();
    for (Index k = 0; k < depth; ++k, band += S::kStep, x += Width) {
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        const Pack entries = S::load(band + s * stripStride);
        DAGCHOL_EACH(r) sums[r][s] = S::subtractProduct(sums[r][s], entries, S::splat(x[r]));
      }
    }
  }

  /// dest -= left x, for one column.
  struct ProductBand {
    const View& dest;
    const View& left;
    const Scalar* x;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      Pack sums[Width][Strips];
      multiply<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, x, left.cols);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        Real* const at = dest.data + (strip + s) * dest.stripStride;
        S::store(S::add(sums[0][s], S::load(at)), at);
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
      Pack sums[Width][Strips];
      multiply<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, own, left.cols);
      alignas(64) Real products[Width][kRows * kParts<Scalar>];
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) DAGCHOL_EACH(r)
          S::store(sums[r][s], products[r] + s * kLanes, kRows);
      const Index top = strip * kLanes - part.rows.skip;
      const Index last = std::min(top + kRows, part.rows.count);
      for (Index k = std::max(top, 0); k < last; ++k) {
        Scalar* const row = all + Offset{part.rows[k]} * Width;
        DAGCHOL_EACH(r) row[r] += loadScalar<Scalar>(products[r] + (k - top), kRows);
      }
    }
  };

  static HWY_INLINE void forward(const Trapezoid<Scalar>& part, Scalar* own, Scalar* all) {
    const View& triangle = part.triangle;
    for (Index first = 0; first < triangle.cols; first += kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      Pack sums[Width][1];
      multiply<1>(sums, strip, 0, own, first);
      alignas(64) Real products[Width][S::kStep];
      DAGCHOL_EACH(r) S::store(sums[r][0], products[r]);
      const Index count = std::min(kLanes, triangle.cols - first);
      Scalar* const x = own + first * Width;
      DAGCHOL_UNROLL for (int i = 0; i < kLanes; ++i) {
        if (i >= count) break;
        Scalar values[Width];
        DAGCHOL_EACH(r) values[r] = x[i * Width + r] + loadScalar<Scalar>(products[r] + i, kLanes);
        DAGCHOL_UNROLL for (int k = 0; k < i; ++k) {
          const auto entry = loadScalar<Scalar>(strip + (first + k) * S::kStep + i, kLanes);
          DAGCHOL_EACH(r) values[r] -= times(entry, x[k * Width + r]);
        }
        const Scalar* const inverse = part.inverse;
        DAGCHOL_EACH(r) values[r] = inverse ? times(values[r], inverse[first + i]) : values[r];
        DAGCHOL_EACH(r) x[i * Width + r] = values[r];
      }
    }
    if (part.rows.count > 0) forEachBand<kStrips>(part.rectangle.strips(), ForwardBand{part, own, all});
  }

  /// sums[k][r] -= (column k of `band`)' x[r], lane by lane, for `cols` columns.
  template <int Strips>
  static HWY_INLINE void accumulate(Real* sums, const Real* band, Offset stripStride,
                                    const Real (*x)[Strips * S::kStep], Index cols) {
    Pack factors[Width][Strips];
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) DAGCHOL_EACH(r) factors[r][s] =
        S::load(x[r] + s * kLanes, Strips * kLanes);
    for (Index k = 0; k < cols; ++k, band += S::kStep, sums += Width * S::kStep) {
      Pack sum[Width];
      DAGCHOL_EACH(r) sum[r] = S::load(sums + r * S::kStep);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        const Pack entries = S::load(band + s * stripStride);
        DAGCHOL_EACH(r) sum[r] = S::template subtractProduct<S::kHermitian>(sum[r], factors[r][s], entries);
      }
      DAGCHOL_EACH(r) S::store(sum[r], sums + r * S::kStep);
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
      alignas(64) Real x[Width][kRows * kParts<Scalar>];
      const auto fetch = [&](Index k) {
        DAGCHOL_EACH(r) storeScalar(all[Offset{part.rows[k]} * Width + r], x[r] + (k - top), kRows);
      };
      if (top >= 0 && top + kRows <= part.rows.count) {
        DAGCHOL_UNROLL for (int i = 0; i < kRows; ++i) fetch(top + i);
      } else {
        DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) DAGCHOL_EACH(r) S::store(S::zero(), x[r] + s * kLanes, kRows);
        for (Index k = std::max(top, 0), last = std::min(top + kRows, part.rows.count); k < last; ++k) fetch(k);
      }
      accumulate<Strips>(sums, left.data + strip * left.stripStride, left.stripStride, x, left.cols);
    }
  };

  static HWY_INLINE void backward(const Trapezoid<Scalar>& part, Scalar* own, const Scalar* all) {
    const View& triangle = part.triangle;
    const Index cols = triangle.data ? triangle.cols : part.rectangle.cols;
    // Lanes are added up only at the end, so that L is read in the order in which it is stored.
    alignas(64) Real sums[kMaxBlockSize * Width * S::kStep];
    for (Index k = 0; k < cols * Width; ++k) S::store(S::zero(), sums + k * S::kStep);
    if (part.rows.count > 0) forEachBand<kStrips>(part.rectangle.strips(), BackwardBand{part, sums, all});
    for (Index k = 0; k < cols * Width && triangle.data == nullptr; ++k)
      own[k] += S::sumOfLanes(S::load(sums + k * S::kStep));
    if (triangle.data == nullptr) return;
    for (Index first = (cols - 1) / kLanes * kLanes; first >= 0; first -= kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      const Index count = std::min(kLanes, cols - first);
      alignas(64) Real x[Width][S::kStep];
      DAGCHOL_EACH(r) S::store(S::zero(), x[r]);
      for (Index i = count - 1; i >= 0; --i) {
        const Index col = first + i;
        Scalar values[Width];
        DAGCHOL_EACH(r) values[r] = own[col * Width + r] + S::sumOfLanes(S::load(sums + (col * Width + r) * S::kStep));
        for (Index k = count - 1; k > i; --k) {
          const Scalar entry = mirror(loadScalar<Scalar>(strip + col * S::kStep + k, kLanes), S::kHermitian);
          DAGCHOL_EACH(r) values[r] -= times(entry, own[(first + k) * Width + r]);
        }
        const Scalar* const inverse = part.inverse;
        DAGCHOL_EACH(r) values[r] = inverse ? times(values[r], inverse[col]) : values[r];
        DAGCHOL_EACH(r) own[col * Width + r] = values[r];
        DAGCHOL_EACH(r) storeScalar(values[r], x[r] + i, kLanes);
      }
      if (first > 0) accumulate<1>(sums, strip, 0, x, first);
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
