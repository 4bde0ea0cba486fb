// SPDX-License-Identifier: MPL-2.0
// Substitution with one or two right-hand sides, where the lanes run over rows of L. Compiled once for each target.
#if defined(DAGCHOL_FEW_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_FEW_VECTORS_INL
#undef DAGCHOL_FEW_VECTORS_INL
#else
#define DAGCHOL_FEW_VECTORS_INL
#endif

#include "kernels/simd/narrow_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// Entry r of row k is at k * Width + r, which is the layout of Vectors if there is one or they are real.
///
/// Memory limits the speed, and is fastest on a single stream. So L is read a strip at a time: forwards in the order in
/// which it is stored, and backwards in the opposite one.
template <class S, int Width>
struct FewVectors {
  static_assert(Width == 1 || !S::kComplex);
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using Pack = typename S::Pack;
  using View = Block<Scalar>;
  static constexpr int kLanes = S::kLanes;
  static constexpr bool kHasNarrow = !S::kComplex && kLanes > 1;
  /// Columns that are taken together, to hide the latency of a sum.
  static constexpr int kGroup = 4;

  static HWY_INLINE bool isNarrow(const Trapezoid<Scalar>& part) {
    const View& triangle = part.triangle;
    return triangle.data && triangle.cols <= kNarrowNode && triangle.stripStride == triangle.cols * kLanes &&
           part.rectangle.data == triangle.data + triangle.strips() * triangle.stripStride && part.rows.skip == 0 &&
           part.rows.bias == 0;
  }

  /// sum[r] = -strip x, over `depth` columns.
  static HWY_INLINE void multiply(Pack* sum, const Real* strip, const Scalar* x, Index depth) {
    Pack parts[kGroup][Width];
    DAGCHOL_UNROLL for (int j = 0; j < kGroup; ++j) DAGCHOL_EACH(r) parts[j][r] = S::zero();
    for (; depth >= kGroup; depth -= kGroup, strip += kGroup * S::kStep, x += kGroup * Width) {
      fetch<kGroup * S::kStep>(strip + kAhead<Real>);
      DAGCHOL_UNROLL for (int j = 0; j < kGroup; ++j) {
        DAGCHOL_EACH(r)
        parts[j][r] = S::subtractProduct(parts[j][r], S::load(strip + j * S::kStep), S::splat(x[j * Width + r]));
      }
    }
    DAGCHOL_UNROLL for (int j = 0; j < kGroup - 1; ++j) {
      if (j >= depth) break;
      fetch<S::kStep>(strip + j * S::kStep + kAhead<Real>);
      DAGCHOL_EACH(r)
      parts[j][r] = S::subtractProduct(parts[j][r], S::load(strip + j * S::kStep), S::splat(x[j * Width + r]));
    }
    DAGCHOL_EACH(r) sum[r] = S::add(S::add(parts[0][r], parts[1][r]), S::add(parts[2][r], parts[3][r]));
  }

  /// dest -= left x, for one column.
  static void subtractProduct(const View& dest, const View& left, const Scalar* x) {
    for (Index strip = 0; strip < dest.strips(); ++strip) {
      Pack sum[Width];
      multiply(sum, left.data + strip * left.stripStride, x, left.cols);
      Real* const at = dest.data + strip * dest.stripStride;
      S::store(S::add(sum[0], S::load(at)), at);
    }
  }

  static HWY_NOINLINE void forwardTriangle(const View& triangle, const Scalar* inverse, Scalar* own) {
    for (Index first = 0; first < triangle.cols; first += kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      const Real* const corner = strip + first * S::kStep;
      Pack sum[Width];
      multiply(sum, strip, own, first);
      fetch<kLanes * S::kStep>(corner + kAhead<Real>);
      alignas(64) Real products[Width][S::kStep];
      DAGCHOL_EACH(r) S::store(sum[r], products[r]);
      const Index count = triangle.cols - first;
      Scalar x[kLanes][Width];
      DAGCHOL_UNROLL for (int i = 0; i < kLanes; ++i) {
        if (i >= count) break;
        DAGCHOL_EACH(r) {
          Scalar value = own[(first + i) * Width + r] + loadScalar<Scalar>(products[r] + i, kLanes);
          DAGCHOL_UNROLL for (int k = 0; k < i; ++k) value =
              S::subtractProduct(value, loadScalar<Scalar>(corner + k * S::kStep + i, kLanes), x[k][r]);
          own[(first + i) * Width + r] = x[i][r] = inverse ? times(value, inverse[first + i]) : value;
        }
      }
    }
  }

  /// all(rows) -= left own.
  static HWY_NOINLINE void forwardRectangle(const View& left, IndexMap rows, const Scalar* own, Scalar* all) {
    const Real* strip = left.data;
    for (Index top = -rows.skip; top < rows.count; top += kRowsPerBatch) {
      const Index end = std::min(top + kRowsPerBatch, rows.count);
      alignas(64) Real products[Width][kRowsPerBatch * kParts<Scalar>];
      for (Index row = 0; row < end - top; row += kLanes, strip += left.stripStride) {
        Pack sum[Width];
        multiply(sum, strip, own, left.cols);
        DAGCHOL_EACH(r) S::store(sum[r], products[r] + row, kRowsPerBatch);
      }
      for (Index k = std::max(top, 0); k < end; ++k) {
        Scalar* const row = all + Offset{rows[k]} * Width;
        DAGCHOL_EACH(r) row[r] += loadScalar<Scalar>(products[r] + (k - top), kRowsPerBatch);
      }
    }
  }

  static HWY_INLINE void forward(const Trapezoid<Scalar>& part, Scalar* own, Scalar* all) {
    if constexpr (kHasNarrow) {
      if (isNarrow(part))
        return withColumns<NarrowForward<S, Width>>(part.triangle.cols, part.triangle.data, part.inverse,
                                                    part.rows.index, part.rows.count, own, all);
    }
    if (part.triangle.data) forwardTriangle(part.triangle, part.inverse, own);
    if (part.rows.count > 0) forwardRectangle(part.rectangle, part.rows, own, all);
  }

  /// sums[k][r] -= (column k of `strip`)' x[r], lane by lane, for `cols` columns.
  static HWY_INLINE void accumulate(Real* sums, const Real* strip, const Pack* x, Index cols) {
    const auto column = [&](Index k) HWY_ATTR {
      DAGCHOL_EACH(r) {
        Real* const sum = sums + (k * Width + r) * S::kStep;
        S::store(S::template subtractProduct<S::kHermitian>(S::load(sum), x[r], S::load(strip + k * S::kStep)), sum);
      }
    };
    for (; cols >= kGroup; cols -= kGroup) {
      fetch<kGroup * S::kStep, -1>(strip + (cols - kGroup) * S::kStep - kAhead<Real>);
      DAGCHOL_UNROLL for (int j = 1; j <= kGroup; ++j) column(cols - j);
    }
    DAGCHOL_UNROLL for (int j = 1; j < kGroup; ++j) {
      if (j > cols) break;
      fetch<S::kStep, -1>(strip + (cols - j) * S::kStep - kAhead<Real>);
      column(cols - j);
    }
  }

  static HWY_INLINE void backwardRectangle(const View& left, IndexMap rows, Real* sums, const Scalar* all) {
    for (Index end = left.padded(rows.skip + rows.count, left.shift); end > 0; end -= kRowsPerBatch) {
      const Index top = std::max(end - kRowsPerBatch, 0);
      alignas(64) Real known[Width][kRowsPerBatch * kParts<Scalar>];
      DAGCHOL_EACH(r)
      S::store(S::zero(), known[r], kRowsPerBatch), S::store(S::zero(), known[r] + (end - top - kLanes), kRowsPerBatch);
      for (Index row = std::max(top, rows.skip), last = std::min(end, rows.skip + rows.count); row < last; ++row) {
        const Scalar* const from = all + Offset{rows[row - rows.skip]} * Width;
        DAGCHOL_EACH(r) storeScalar(from[r], known[r] + (row - top), kRowsPerBatch);
      }
      for (Index row = end - kLanes; row >= top; row -= kLanes) {
        Pack x[Width];
        DAGCHOL_EACH(r) x[r] = S::load(known[r] + (row - top), kRowsPerBatch);
        accumulate(sums, rowOf<S>(left, row), x, left.cols);
      }
    }
  }

  static HWY_INLINE void backwardTriangle(const View& triangle, const Scalar* inverse, Real* sums, Scalar* own) {
    for (Index first = (triangle.cols - 1) / kLanes * kLanes; first >= 0; first -= kLanes) {
      const Real* const strip = rowOf<S>(triangle, first);
      const Real* const corner = strip + first * S::kStep;
      const Index count = std::min(kLanes, triangle.cols - first);
      fetch<kLanes * S::kStep, -1>(corner - kAhead<Real>);
      Scalar x[kLanes][Width] = {};
      alignas(64) Real known[Width][S::kStep];
      DAGCHOL_UNROLL for (int i = kLanes - 1; i >= 0; --i) {
        DAGCHOL_EACH(r) {
          if (i >= count) break;
          const Index at = (first + i) * Width + r;
          Scalar value = own[at] + S::sumOfLanes(S::load(sums + at * S::kStep));
          DAGCHOL_UNROLL for (int k = kLanes - 1; k > i; --k) {
            const Scalar entry = k < count ? loadScalar<Scalar>(corner + i * S::kStep + k, kLanes) : Scalar(0);
            value = S::subtractProduct(value, mirror(entry, S::kHermitian), x[k][r]);
          }
          own[at] = x[i][r] = inverse ? times(value, inverse[first + i]) : value;
        }
        DAGCHOL_EACH(r) storeScalar(x[i][r], known[r] + i, kLanes);
      }
      Pack factors[Width];
      DAGCHOL_EACH(r) factors[r] = S::load(known[r]);
      accumulate(sums, strip, factors, first);
    }
  }

  static HWY_NOINLINE void backwardWide(const Trapezoid<Scalar>& part, Scalar* own, const Scalar* all) {
    const Index cols = part.triangle.data ? part.triangle.cols : part.rectangle.cols;
    // Lanes are added up only at the end.
    alignas(64) Real sums[kMaxBlockSize * Width * S::kStep];
    for (Index k = 0; k < cols * Width; ++k) S::store(S::zero(), sums + k * S::kStep);
    if (part.rows.count > 0) backwardRectangle(part.rectangle, part.rows, sums, all);
    if (part.triangle.data) return backwardTriangle(part.triangle, part.inverse, sums, own);
    for (Index k = 0; k < cols * Width; ++k) own[k] += S::sumOfLanes(S::load(sums + k * S::kStep));
  }

  static HWY_INLINE void backward(const Trapezoid<Scalar>& part, Scalar* own, Scalar* all) {
    if constexpr (kHasNarrow) {
      if (isNarrow(part))
        return withColumns<NarrowBackward<S, Width>>(part.triangle.cols, part.triangle.data, part.inverse,
                                                     part.rows.index, part.rows.count, own, all);
    }
    backwardWide(part, own, all);
  }

  /// Takes consecutive nodes, forwards or backwards.
  template <bool Forwards>
  static void sweep(const NodeRun<Scalar> run, Scalar* all) {
    using Narrow = std::conditional_t<Forwards, NarrowForward<S, Width>, NarrowBackward<S, Width>>;
    for (Index step = 0; step < run.count; ++step) {
      const Index node = Forwards ? step : run.count - 1 - step;
      Scalar* const own = all + Offset{run.first[node]} * Width;
      if constexpr (kHasNarrow) {
        if (run.own(node) <= kNarrowNode) {
          withColumns<Narrow>(run.own(node), run.entriesOf(node), run.inverseOf(node), run.rowsOf(node),
                              run.below(node), own, all);
          continue;
        }
      }
      const Trapezoid<Scalar> part = run.whole(node, platform::countTrailingZeros(kLanes));
      Forwards ? forward(part, own, all) : backwardWide(part, own, all);
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
