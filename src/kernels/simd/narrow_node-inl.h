// SPDX-License-Identifier: MPL-2.0
// The elimination of a real node of few columns. Compiled once for each target.
#if defined(DAGCHOL_NARROW_NODE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_NARROW_NODE_INL
#undef DAGCHOL_NARROW_NODE_INL
#else
#define DAGCHOL_NARROW_NODE_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// Does in one pass what factorize, solve and update do for a wider node. It returns false, and has changed nothing, if
/// a pivot is not plainly usable.
template <class S>
struct NarrowNode {
  using Real = typename S::Real;
  using Pack = typename S::Pack;
  static constexpr int kLanes = S::kLanes;

  /// Leaves L D in the lower triangle of `a`, and D^-1 in `reciprocal`. No square root is on the critical path.
  template <int Cols>
  static HWY_INLINE bool eliminateTriangle(Real (&a)[Cols][Cols], Real* reciprocal, bool definite) {
    Real least = std::numeric_limits<Real>::max();
    Real poison = 0;
    DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
      reciprocal[k] = 1 / a[k][k];
      least = std::min(least, a[k][k]);
      poison += a[k][k] * reciprocal[k];
      DAGCHOL_UNROLL for (int j = k + 1; j < Cols; ++j) {
        const Real unit = a[j][k] * reciprocal[k];
        DAGCHOL_UNROLL for (int i = j; i < Cols; ++i) a[i][j] = S::subtractProduct(a[i][j], a[i][k], unit);
      }
    }
    // A pivot times its reciprocal is 1, unless either is zero or not finite.
    return poison > Cols - Real{0.5} && poison < Cols + Real{0.5} && (least > 0 || !definite);
  }

  template <int Cols>
  static HWY_NOINLINE bool run(const WholeNode<Real>& node) {
    Real* const triangle = node.columns.data;
    const bool definite = node.scaled.data == nullptr;
    Real a[Cols][Cols];
    Real inverse[Cols];
    DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
      DAGCHOL_UNROLL for (int i = k; i < Cols; ++i) a[i][k] = triangle[placeOf<S, Cols>(i, k)];
    }
    if (!eliminateTriangle(a, inverse, definite)) return false;

    DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
      if (definite) inverse[k] = 1 / (a[k][k] = std::sqrt(a[k][k]));
      node.pivots[k] = a[k][k];
      node.inverse[k] = inverse[k];
      S::store(S::zero(), triangle + placeOf<S, Cols>(k / kLanes * kLanes, k));
      triangle[placeOf<S, Cols>(k, k)] = definite ? a[k][k] : 1;
      DAGCHOL_UNROLL for (int i = k + 1; i < Cols; ++i) {
        const Real entry = a[i][k] * inverse[k];
        triangle[placeOf<S, Cols>(i, k)] = entry;
        if (definite) a[i][k] = entry;
      }
    }

    constexpr int kFirstBelow = roundUp(Cols, kLanes) * Cols;
    Real* const left = triangle + kFirstBelow;
    Real* const right = definite ? left : node.scaled.data;
    const Index below = node.columns.rows - roundUp(Cols, kLanes);
    for (Index top = 0; top < below; top += kLanes) {
      Pack rows[Cols];
      DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
        Pack value = S::load(left + top * Cols + k * kLanes);
        DAGCHOL_UNROLL for (int j = 0; j < k; ++j) value = S::subtractProduct(value, rows[j], S::splat(a[k][j]));
        if (!definite) S::store(value, right + top * Cols + k * kLanes);
        rows[k] = S::multiply(value, S::splat(inverse[k]));
        S::store(rows[k], left + top * Cols + k * kLanes);
      }
    }
    forEachBand<kRegisters / 16>(node.element.strips(), Band<Cols>{node.element, left, right});
    return true;
  }

  /// element = -left right'.
  template <int Cols>
  struct Band {
    const Block<Real>& element;
    const Real* left;
    const Real* right;

    template <int Strips>
    HWY_INLINE void run(Index strip) const {
      Pack rows[Strips][Cols];
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) rows[s][k] = S::load(left + ((strip + s) * Cols + k) * kLanes);
      }
      const Offset colStride = element.colStride;
      Real* column = element.data + strip * kLanes;
      for (unsigned col = 0, cols = std::min(element.cols, (strip + Strips) * kLanes); col < cols;
           ++col, column += colStride) {
        const Real* const row = right + (col / kLanes * (Cols * kLanes) + col % kLanes);
        DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
          Pack sum = S::zero();
          DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) sum =
              S::subtractProduct(sum, rows[s][k], S::splat(row[k * kLanes]));
          S::store(sum, column + s * kLanes);
        }
      }
    }
  };
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
