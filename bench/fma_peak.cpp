// SPDX-License-Identifier: MPL-2.0
#include <numeric>
#include <thread>

#include "kernels/simd/targets.h"
#include "measure.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fma_peak.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dagchol::bench::HWY_NAMESPACE {

/// Returns the flops that it did.
double multiplyAndAdd(int rounds) {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr int kChains = 12;
  const hn::ScalableTag<double> tag;
  volatile double opaque = 0.5;
  const auto factor = hn::Set(tag, opaque);
  hn::Vec<decltype(tag)> sums[kChains];
  _Pragma("GCC unroll 16") for (int k = 0; k < kChains; ++k) sums[k] = hn::Set(tag, k);
  for (int round = 0; round < rounds; ++round) {
    _Pragma("GCC unroll 16") for (auto& sum : sums) sum = hn::MulAdd(sum, factor, factor);
  }
  _Pragma("GCC unroll 16") for (const auto& sum : sums) opaque = opaque + hn::GetLane(hn::SumOfLanes(tag, sum));
  return 2.0 * kChains * rounds * static_cast<double>(hn::Lanes(tag));
}

}  // namespace dagchol::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dagchol::bench {

HWY_EXPORT(multiplyAndAdd);

double fmaPeak(int threads) {
  // On a shared machine only short bursts run undisturbed, so each thread reports the best of many.
  constexpr int kRounds = 1'000'000;
  constexpr double kSeconds = 0.5;
  std::vector<double> rates(threads);
  const auto measure = [](double& rate) {
    double flops = 0;
    const double seconds = bestSecondsOf([&] { flops = HWY_DYNAMIC_DISPATCH(multiplyAndAdd)(kRounds); }, 5, kSeconds);
    rate = flops / seconds;
  };
  std::vector<std::thread> helpers;
  for (int k = 1; k < threads; ++k) helpers.emplace_back(measure, std::ref(rates[k]));
  measure(rates[0]);
  for (std::thread& helper : helpers) helper.join();
  return std::accumulate(rates.begin(), rates.end(), 0.0);
}

}  // namespace dagchol::bench
#endif
