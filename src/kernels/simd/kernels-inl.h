// SPDX-License-Identifier: MPL-2.0
// The SIMD back end behind the kernel interface. Compiled once for each target.
#if defined(DAGCHOL_KERNELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_KERNELS_INL
#undef DAGCHOL_KERNELS_INL
#else
#define DAGCHOL_KERNELS_INL
#endif

#include "kernels/simd/compress-inl.h"
#include "kernels/simd/elementwise-inl.h"
#include "kernels/simd/factorize-inl.h"
#include "kernels/simd/few_vectors-inl.h"
#include "kernels/simd/many_vectors-inl.h"
#include "kernels/simd/narrow_node-inl.h"
#include "kernels/simd/update-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

template <class S>
class SimdKernels final : public Kernels<typename S::Scalar> {
 public:
  using Scalar = typename S::Scalar;
  using Real = typename S::Real;
  using View = Block<Scalar>;

  const char* name() const override {
    if (S::kLanes == 1) return "scalar";
    return HWY_TARGET == HWY_AVX3 ? "AVX-512" : hwy::TargetName(HWY_TARGET);
  }
  int shift() const override { return platform::countTrailingZeros(S::kLanes); }
  bool hermitian() const override { return S::kHermitian; }

  Index factorize(const View& block, const View& scaled, Scalar* pivots, Scalar* inverse) const override {
    return factorizeBlock<S>(block, scaled, pivots, inverse);
  }
  void solve(const View& dest, const View& right, const Scalar* inverse, const View& scaled) const override {
    forEachBand<S::kTileStrips>(dest.strips(), SolveColumns<S>{dest, right, inverse, scaled, 0, dest.cols});
  }
  void update(const View& dest, const View& left, const View& right, ProductShape shape,
              const Upcoming& next) const override {
    forEachBand<S::kTileStrips>(dest.strips(), UpdateBand<S>{dest, left, right, shape, next});
  }
  void updateBetween(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& left, const View& right,
                     bool lower, const Upcoming& next) const override {
    if constexpr (S::kLanes > 1) {
      if (left.cols <= kNarrowNode)
        return withColumns<NarrowBetween<S>>(left.cols, dest, rows, cols, left, right, lower);
    }
    forEachBand<S::kTileStrips>(left.strips(), BetweenBand<S>{dest, rows, cols, left, right, lower, next});
  }
  Index eliminate(const WholeNode<Scalar>& node) const override {
    if constexpr (!S::kComplex && S::kLanes > 1) {
      if (node.columns.cols <= kNarrowNode && withColumns<NarrowNode<S>>(node.columns.cols, node)) return kNone;
    }
    return eliminateInSteps(*this, node);
  }

  void addElement(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& element) const override {
    addElementTo<S>(dest, rows, cols, element);
  }

  void scale(const View& dest, const View& source, const Scalar* diagonal, const Scalar* subdiagonal) const override {
    Elementwise<S>::scale(dest, source, diagonal, subdiagonal);
  }
  void copy(const View& dest, const View& source) const override { Elementwise<S>::copy(dest, source); }
  void gather(const View& dest, const View& source, const Index* rows, const Index* cols) const override {
    Elementwise<S>::gather(dest, source, rows, cols);
  }
  void combine(const View& dest, Scalar alpha, const View& a, Scalar beta, const View& b) const override {
    Elementwise<S>::combine(dest, alpha, a, beta, b);
  }
  void subtractProduct(const View& dest, const View& left, const Scalar* x) const override {
    One::subtractProduct(dest, left, x);
  }
  Real largest(const View& block) const override { return Elementwise<S>::largest(block); }
  void addRowSquares(Real* sums, const View& block, const Real* weights) const override {
    Elementwise<S>::addRowSquares(sums, block, weights);
  }

  Index orthonormalize(const View& columns) const override { return Compress<S>::orthonormalize(columns); }
  void deflate(const Deflation<Scalar>& step) const override { Compress<S>::deflate(step); }

  void forward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const override {
    if (own.width == 1) return One::forward(part, scalarsOf(own), scalarsOf(all));
    if constexpr (kTakesTwo) {
      if (own.width == 2) return FewVectors<S, 2>::forward(part, scalarsOf(own), scalarsOf(all));
    }
    ManyVectors<S>{part, own, all}.forward();
  }
  void backward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const override {
    if (own.width == 1) return One::backward(part, scalarsOf(own), scalarsOf(all));
    if constexpr (kTakesTwo) {
      if (own.width == 2) return FewVectors<S, 2>::backward(part, scalarsOf(own), scalarsOf(all));
    }
    ManyVectors<S>{part, own, all}.backward();
  }

  void forward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const override { sweep<true>(run, all); }
  void backward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const override { sweep<false>(run, all); }

 private:
  using One = FewVectors<S, 1>;
  static constexpr bool kTakesTwo = !S::kComplex && S::kLanes > 2;

  template <bool Forwards>
  void sweep(const NodeRun<Scalar>& run, Vectors<Scalar> all) const {
    if (all.width == 1) return One::template sweep<Forwards>(run, scalarsOf(all));
    if constexpr (kTakesTwo) {
      if (all.width == 2) return FewVectors<S, 2>::template sweep<Forwards>(run, scalarsOf(all));
    }
    // A small node is read in too many short runs for the processor to foresee.
    constexpr Offset kMostFetched = 128 * kCacheLine;
    for (Index step = 0; step < run.count; ++step) {
      const Index node = Forwards ? step : run.count - 1 - step;
      if (const Index next = node + (Forwards ? 1 : -1); step + 1 < run.count)
        prefetchBytes(run.entriesOf(next),
                      std::min<Offset>(kMostFetched, (run.offset[next + 1] - run.offset[next]) * sizeof(Scalar)));
      const Trapezoid<Scalar> part = run.whole(node, shift());
      const ManyVectors<S> vectors{part, all.from(run.first[node]), all};
      Forwards ? vectors.forward() : vectors.backward();
    }
  }

  static Scalar* scalarsOf(Vectors<Scalar> vectors) { return reinterpret_cast<Scalar*>(vectors.data); }
};

template <class Scalar, int Lanes>
const Kernels<Scalar>* kernelsWithLanes(bool hermitian) {
  static const SimdKernels<Simd<Scalar, Lanes, true>> conjugating;
  static const SimdKernels<Simd<Scalar, Lanes, !kIsComplex<Scalar>>> transposing;
  if (hermitian) return &conjugating;
  return &transposing;
}

/// Vectors without a fused multiply-add are no match for BLAS, so older targets get the scalar kernels.
template <class Scalar>
const Kernels<Scalar>* targetKernels(bool hermitian) {
  constexpr bool kUseful =
      HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || (HWY_ARCH_ARM_A64 && HWY_TARGET < HWY_EMU128);
  if constexpr (kUseful) {
    return kernelsWithLanes<Scalar, static_cast<int>(hn::MaxLanes(hn::ScalableTag<RealOf<Scalar>>()))>(hermitian);
  } else {
    return &portableKernels<Scalar>(hermitian);
  }
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
