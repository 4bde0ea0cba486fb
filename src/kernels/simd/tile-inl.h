// SPDX-License-Identifier: MPL-2.0
// Vectors of real or complex scalars, and the register tile of a matrix product. Compiled once for each target.
#if defined(DAGCHOL_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_TILE_INL
#undef DAGCHOL_TILE_INL
#else
#define DAGCHOL_TILE_INL
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <algorithm>

#include "kernels/kernels.h"
#include "support/prefetch.h"

// Register tiles stay in registers only if every loop over them is unrolled.
#define DAGCHOL_UNROLL _Pragma("GCC unroll 16")
// Over the right-hand sides.
#define DAGCHOL_EACH(r) DAGCHOL_UNROLL for (int r = 0; r < Width; ++r)

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr int kRegisters = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 32 : 16;

/// How far ahead of its use a substitution asks for L. Less leaves the memory idle, and more overruns a short part.
template <class Real>
inline constexpr int kAhead = 4096 / sizeof(Real);

/// Asks for `Count` numbers. The processor's own prefetching follows best if they go the way of the whole sweep.
template <int Count, int Direction = 1, class Real>
HWY_INLINE void fetch(const Real* first) {
  constexpr int kLine = kCacheLine / sizeof(Real);
  constexpr int kLines = ceilDiv(Count, kLine);
  DAGCHOL_UNROLL for (int k = 0; k < kLines; ++k)
      platform::prefetch(first + (Direction > 0 ? k : kLines - 1 - k) * kLine);
}

/// Arithmetic on one strip of one column. Complex parts lie in separate vectors, so products need no shuffles.
template <class ScalarType, int Lanes, bool Hermitian>
struct Simd {
  using Scalar = ScalarType;
  using Real = RealOf<Scalar>;
  using Tag = hn::CappedTag<Real, Lanes>;
  using Vector = hn::Vec<Tag>;
  /// Numbers a lane.
  using Lane = hwy::MakeSigned<Real>;
  using LaneTag = hn::RebindToSigned<Tag>;

  static constexpr bool kComplex = kIsComplex<Scalar>;
  static constexpr bool kHermitian = Hermitian;
  static constexpr int kLanes = Lanes;
  /// From one column of a strip to the next.
  static constexpr int kStep = Lanes * kParts<Scalar>;
  /// The tile fills three quarters of the registers (half, if complex), and leaves the rest to its operands.
  static constexpr int kTileCols = std::min(Lanes, kComplex ? 4 : kRegisters / 4);
  static constexpr int kTileStrips = std::min(4, (kComplex ? kRegisters / 4 : kRegisters * 3 / 4) / kTileCols);

  /// Columns of a product between two prefetches: more take fewer instructions, and fetch less at the most.
  static constexpr int kBeat = kStep * sizeof(Real) >= kCacheLine ? 2 : 4;

  // The constructors are spelt out because GCC does not compile implicit ones for the target, as NEON's vectors need.
  struct RealPack {
    HWY_INLINE RealPack() {}
    HWY_INLINE RealPack(Vector real) : re(real) {}
    Vector re;
  };
  struct ComplexPack {
    HWY_INLINE ComplexPack() {}
    HWY_INLINE ComplexPack(Vector real, Vector imaginary) : re(real), im(imaginary) {}
    Vector re;
    Vector im;
  };
  using Pack = std::conditional_t<kComplex, ComplexPack, RealPack>;

  static HWY_INLINE Pack make(Vector re, [[maybe_unused]] Vector im) {
    if constexpr (kComplex) {
      return {re, im};
    } else {
      return {re};
    }
  }
  static HWY_INLINE Pack zero() { return make(hn::Zero(Tag()), hn::Zero(Tag())); }
  static HWY_INLINE Pack splat(Scalar value) {
    return make(hn::Set(Tag(), std::real(value)), hn::Set(Tag(), std::imag(value)));
  }
  /// A scalar of a strip in every lane.
  static HWY_INLINE Pack broadcast(const Real* at) { return splat(loadScalar<Scalar>(at, Lanes)); }
  static HWY_INLINE Pack load(const Real* at, Offset partStride = Lanes) {
    return make(hn::LoadU(Tag(), at), hn::LoadU(Tag(), kComplex ? at + partStride : at));
  }
  static HWY_INLINE void store(Pack value, Real* at, [[maybe_unused]] Offset partStride = Lanes) {
    hn::StoreU(value.re, Tag(), at);
    if constexpr (kComplex) hn::StoreU(value.im, Tag(), at + partStride);
  }
  static HWY_INLINE Pack add(Pack a, Pack b) {
    a.re = hn::Add(a.re, b.re);
    if constexpr (kComplex) a.im = hn::Add(a.im, b.im);
    return a;
  }

  /// sum - a b, or sum - a conj(b).
  template <bool Conjugate = false>
  static HWY_INLINE Pack subtractProduct(Pack sum, Pack a, Pack b) {
    sum.re = hn::NegMulAdd(a.re, b.re, sum.re);
    if constexpr (kComplex) {
      sum.im = hn::NegMulAdd(a.im, b.re, sum.im);
      sum.re = Conjugate ? hn::NegMulAdd(a.im, b.im, sum.re) : hn::MulAdd(a.im, b.im, sum.re);
      sum.im = Conjugate ? hn::MulAdd(a.re, b.im, sum.im) : hn::NegMulAdd(a.re, b.im, sum.im);
    }
    return sum;
  }

  /// The same for one number.
  static HWY_INLINE Scalar subtractProduct(Scalar sum, Scalar a, Scalar b) {
    if constexpr (!kComplex && Lanes > 1) return std::fma(-a, b, sum);
    return sum - times(a, b);
  }

  /// subtractProduct() for the sums of a tile, with the same bits. A real tile and its operands need all 16 registers
  /// of AVX2; left to itself, GCC overlaps the steps of a product and loads an operand again for each use.
  template <bool Conjugate>
  static HWY_INLINE Pack accumulate(Pack sum, Pack a, Pack b) {
#if HWY_TARGET == HWY_AVX2 && HWY_COMPILER_GCC_ACTUAL
    [[maybe_unused]] auto raw = sum.re.raw;
    if constexpr (std::is_same_v<Scalar, double> && Lanes > 1) {
      asm volatile("vfnmadd231pd {%2, %1, %0|%0, %1, %2}" : "+x"(raw) : "x"(a.re.raw), "x"(b.re.raw));
      return {Vector{raw}};
    } else if constexpr (std::is_same_v<Scalar, float> && Lanes > 1) {
      asm volatile("vfnmadd231ps {%2, %1, %0|%0, %1, %2}" : "+x"(raw) : "x"(a.re.raw), "x"(b.re.raw));
      return {Vector{raw}};
    }
#endif
    return subtractProduct<Conjugate>(sum, a, b);
  }

  static HWY_INLINE Pack negate(Pack a) {
    a.re = hn::Neg(a.re);
    if constexpr (kComplex) a.im = hn::Neg(a.im);
    return a;
  }

  static HWY_INLINE Pack multiply(Pack a, Pack b) {
    if constexpr (kComplex) {
      return {hn::NegMulAdd(a.im, b.im, hn::Mul(a.re, b.re)), hn::MulAdd(a.im, b.re, hn::Mul(a.re, b.im))};
    } else {
      return {hn::Mul(a.re, b.re)};
    }
  }

  static HWY_INLINE Vector squaredModulus(Pack a) {
    if constexpr (kComplex) return hn::MulAdd(a.im, a.im, hn::Mul(a.re, a.re));
    return hn::Mul(a.re, a.re);
  }

  static HWY_INLINE Scalar sumOfLanes(Pack a) {
    const Real re = hn::GetLane(hn::SumOfLanes(Tag(), a.re));
    if constexpr (kComplex) return {re, hn::GetLane(hn::SumOfLanes(Tag(), a.im))};
    return re;
  }

  /// Lane k gets lane lanes[k] of `a`, or zero if that is negative.
  static HWY_INLINE Pack select(Pack a, [[maybe_unused]] hn::Vec<LaneTag> lanes) {
    if constexpr (Lanes > 1) {
      const auto absent = hn::RebindMask(Tag(), hn::Lt(lanes, hn::Zero(LaneTag())));
      const auto from = hn::IndicesFromVec(Tag(), hn::And(lanes, hn::Set(LaneTag(), Lanes - 1)));
      a.re = hn::IfThenZeroElse(absent, hn::TableLookupLanes(a.re, from));
      if constexpr (kComplex) a.im = hn::IfThenZeroElse(absent, hn::TableLookupLanes(a.im, from));
    }
    return a;
  }

  /// Zeroes the first `count` lanes.
  static HWY_INLINE Pack clearFirst(Pack a, Index count) {
    const auto first = hn::FirstN(Tag(), static_cast<std::size_t>(count));
    a.re = hn::IfThenZeroElse(first, a.re);
    if constexpr (kComplex) a.im = hn::IfThenZeroElse(first, a.im);
    return a;
  }
};

/// Memory that a product fetches for later use while it runs, `stride` bytes further at each of its beats.
struct Stream {
  const char* at;
  Offset stride;
};

/// `Strips` vectors by kTileCols columns of sums, held in registers.
template <class S, int Strips>
struct Tile {
  using Real = typename S::Real;
  using Pack = typename S::Pack;

  Pack sum[S::kTileCols][Strips];

  HWY_INLINE Tile() {
    DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) sum[j][s] = S::zero();
    }
  }

  /// sum[j][s] -= left[s] right[j], where right's scalars lie `rightStride` apart in a strip.
  template <bool Conjugate>
  HWY_INLINE void subtractOuterProduct(const Real* left, Offset leftStride, Offset leftPartStride, const Real* right,
                                       int rightStride) {
    Pack a[Strips];
    DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) a[s] = S::load(left + s * leftStride, leftPartStride);
    DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
      const Pack b = S::broadcast(right + j * rightStride);
      DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
        sum[j][s] = S::template accumulate<Conjugate>(sum[j][s], a[s], b);
      }
    }
  }

  /// sum -= left right', over `depth` columns of both.
  HWY_INLINE void multiply(const Real* left, Offset stripStride, const Real* right, Index depth) {
    const Real* const end = right + Offset{depth} * S::kStep;
    _Pragma("GCC unroll 4") for (; right != end; left += S::kStep, right += S::kStep) {
      subtractOuterProduct<S::kHermitian>(left, stripStride, S::kLanes, right, 1);
    }
  }

  /// The same, while two streams are fetched into the second-level cache, and `right` from there into the first.
  HWY_INLINE void multiply(const Real* left, Offset stripStride, const Real* right, Index depth, Stream a, Stream b) {
    constexpr int kLine = kCacheLine / sizeof(Real);
    constexpr int kLinesAhead = 16;
    for (Index beats = depth / S::kBeat; beats > 0; --beats, a.at += a.stride, b.at += b.stride) {
      platform::prefetchToLevel2(a.at);
      platform::prefetchToLevel2(b.at);
      DAGCHOL_UNROLL for (int k = 0; k < S::kBeat; ++k, left += S::kStep, right += S::kStep) {
        if (k * S::kStep % kLine == 0) platform::prefetch(right + kLinesAhead * kLine);
        subtractOuterProduct<S::kHermitian>(left, stripStride, S::kLanes, right, 1);
      }
    }
    _Pragma("GCC unroll 1") for (Index rest = depth % S::kBeat; rest > 0; --rest, left += S::kStep, right += S::kStep) {
      subtractOuterProduct<S::kHermitian>(left, stripStride, S::kLanes, right, 1);
    }
  }
};

/// Calls band.run<N>(first) over `strips` strips, in bands as high as the tile allows.
template <int Strips, class Band>
HWY_INLINE void forEachBand(Index strips, const Band& band, Index first = 0) {
  // A single strip left over would run at half speed, so the last two bands share their strips.
  while (strips - first >= Strips && (Strips < 3 || strips - first != Strips + 1)) {
    band.template run<Strips>(first);
    first += Strips;
  }
  if constexpr (Strips > 1) forEachBand<Strips - 1>(strips, band, first);
}

/// Calls Kernel::run<cols>(arguments...), for 1 to kNarrowNode columns.
template <class Kernel, int Cols = kNarrowNode, class... Arguments>
HWY_INLINE auto withColumns(Index cols, const Arguments&... arguments) {
  if constexpr (Cols > 1) {
    if (cols != Cols) return withColumns<Kernel, Cols - 1>(cols, arguments...);
  }
  return Kernel::template run<Cols>(arguments...);
}

/// Where an entry lies in a real matrix of `Cols` columns, in strips.
template <class S, int Cols>
constexpr int placeOf(int row, int col) {
  return (row / S::kLanes * Cols + col) * S::kLanes + row % S::kLanes;
}

/// The address of row `row`, column 0, of a view in strips.
template <class S>
HWY_INLINE typename S::Real* rowOf(const Block<typename S::Scalar>& block, Index row) {
  const auto unsignedRow = static_cast<std::size_t>(row);
  return block.data + static_cast<Offset>(unsignedRow / S::kLanes) * block.stripStride + unsignedRow % S::kLanes;
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
