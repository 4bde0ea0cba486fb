// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>

namespace dagchol::bench {

/// SplitMix64. The standard distributions differ between libraries, and the problems must not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : m_state(seed) {}

  /// An integer in [0, bound).
  int below(int bound) { return static_cast<int>(next() % static_cast<std::uint64_t>(bound)); }

  /// A real number in [low, high).
  double between(double low, double high) { return low + (high - low) * static_cast<double>(next() >> 40) * 0x1p-24; }

 private:
  std::uint64_t next() {
    std::uint64_t bits = m_state += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t m_state;
};

}  // namespace dagchol::bench
