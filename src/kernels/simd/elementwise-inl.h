// SPDX-License-Identifier: MPL-2.0
// The kernels that touch each entry once, mostly for pivoting. Compiled once for each target.
#if defined(DAGCHOL_ELEMENTWISE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_ELEMENTWISE_INL
#undef DAGCHOL_ELEMENTWISE_INL
#else
#define DAGCHOL_ELEMENTWISE_INL
#endif

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

template <class S>
struct Elementwise {
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using Tag = typename S::Tag;
  using View = Block<Scalar>;

  static void copy(View dest, View source) {
    for (Index strip = 0; strip < source.strips(); ++strip) {
      const Real* const from = source.data + strip * source.stripStride;
      Real* const to = dest.data + strip * dest.stripStride;
      for (Offset k = 0; k < Offset{source.cols} * S::kStep; k += S::kStep) S::store(S::load(from + k), to + k);
    }
  }

  static void gather(View dest, View source, const Index* rows, const Index* cols) {
    for (Index strip = 0; strip < dest.strips(); ++strip, rows += S::kLanes) {
      // A piece is a run of rows that come from one strip.
      typename S::Lane lanes[S::kLanes][S::kLanes];
      const Real* from[S::kLanes];
      int pieces = 0;
      for (int lane = 0; lane < S::kLanes; ++lane) {
        if (rows[lane] == kNone) continue;
        const Real* const start = rowOf<S>(source, rows[lane] & -S::kLanes);
        if (pieces == 0 || start != from[pieces - 1]) {
          std::fill_n(lanes[pieces], S::kLanes, -1);
          from[pieces++] = start;
        }
        lanes[pieces - 1][lane] = rows[lane] % S::kLanes;
      }
      Real* to = dest.data + strip * dest.stripStride;
      for (Index col = 0; col < dest.cols; ++col, to += S::kStep) {
        auto value = S::zero();
        for (int piece = 0; piece < pieces && cols[col] != kNone; ++piece) {
          value = S::add(value, S::select(S::load(from[piece] + Offset{cols[col]} * S::kStep),
                                          hn::LoadU(typename S::LaneTag(), lanes[piece])));
        }
        S::store(value, to);
      }
    }
  }

  static void scale(View dest, View source, const Scalar* diagonal, const Scalar* subdiagonal) {
    for (Index strip = 0; strip < source.strips(); ++strip) {
      const Real* from = source.data + strip * source.stripStride;
      Real* to = dest.data + strip * dest.stripStride;
      for (Index col = 0; col < source.cols; ++col, from += S::kStep, to += S::kStep) {
        const auto first = S::load(from);
        if (subdiagonal == nullptr || subdiagonal[col] == Scalar(0) || col + 1 == source.cols) {
          S::store(S::multiply(first, S::splat(diagonal[col])), to);
          continue;
        }
        const auto second = S::load(from + S::kStep);
        const auto coupling = S::splat(-subdiagonal[col]);
        S::store(S::subtractProduct(S::multiply(first, S::splat(diagonal[col])), second, coupling), to);
        ++col, from += S::kStep, to += S::kStep;
        const auto own = S::multiply(second, S::splat(diagonal[col]));
        S::store(S::template subtractProduct<S::kHermitian>(own, first, coupling), to);
      }
    }
  }

  static void combine(View dest, Scalar alpha, View a, Scalar beta, View b) {
    for (Index strip = 0; strip < dest.strips(); ++strip) {
      const auto first = S::multiply(S::load(a.data + strip * a.stripStride), S::splat(alpha));
      S::store(S::subtractProduct(first, S::load(b.data + strip * b.stripStride), S::splat(-beta)),
               dest.data + strip * dest.stripStride);
    }
  }

  static Real largest(View block) {
    auto most = hn::Zero(Tag());
    // Max drops a NaN or keeps it as the instruction set pleases, but a sum always keeps it.
    auto total = hn::Zero(Tag());
    for (Index strip = 0; strip < block.strips(); ++strip) {
      const Real* const from = block.data + strip * block.stripStride;
      auto stripMost = hn::Zero(Tag());
      auto stripTotal = hn::Zero(Tag());
      for (Offset k = 0; k < Offset{block.cols} * S::kStep; k += S::kStep) {
        const auto size = S::kComplex ? S::squaredModulus(S::load(from + k)) : hn::Abs(hn::LoadU(Tag(), from + k));
        stripMost = hn::Max(stripMost, size);
        stripTotal = hn::Add(stripTotal, size);
      }
      most = hn::Max(most, stripMost);
      total = hn::Add(total, stripTotal);
    }
    if (std::isnan(hn::GetLane(hn::SumOfLanes(Tag(), total)))) return std::numeric_limits<Real>::infinity();
    const Real result = hn::GetLane(hn::MaxOfLanes(Tag(), most));
    return S::kComplex ? std::sqrt(result) : result;
  }

  static void addRowSquares(Real* sums, View block, const Real* weights) {
    for (Index strip = 0; strip < block.strips(); ++strip, sums += S::kLanes) {
      const Real* const from = block.data + strip * block.stripStride;
      auto sum = hn::Zero(Tag());
      for (Index col = 0; col < block.cols; ++col) {
        // Weighed before it is squared, since the square alone may be out of range.
        const auto entry = S::load(from + col * S::kStep);
        const auto weight = hn::Set(Tag(), weights[col]);
        sum = hn::MulAdd(hn::Mul(entry.re, weight), entry.re, sum);
        if constexpr (S::kComplex) sum = hn::MulAdd(hn::Mul(entry.im, weight), entry.im, sum);
      }
      hn::StoreU(hn::Add(sum, hn::LoadU(Tag(), sums)), Tag(), sums);
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
