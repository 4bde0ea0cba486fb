// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/Core>
#include <cstdlib>
#include <random>

namespace dagchol::test {

template <class Scalar>
using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

/// How many seeds a property test takes: `quick`, times DAGCHOLESKY_EFFORT if that is set.
inline unsigned seeds(unsigned quick) {
  const char* effort = std::getenv("DAGCHOLESKY_EFFORT");
  return effort ? static_cast<unsigned>(quick * std::strtod(effort, nullptr)) : quick;
}

class Random {
 public:
  explicit Random(unsigned seed) : m_engine(seed) {}
  /// From `low` to `high`, both included.
  int integer(int low, int high) { return low + static_cast<int>(m_engine() % static_cast<unsigned>(high - low + 1)); }
  double real() { return static_cast<double>(m_engine()) / 2147483648.0 - 1; }
  bool chance(double probability) { return (real() + 1) / 2 < probability; }

  template <class Scalar>
  Scalar scalar() {
    using Real = typename Eigen::NumTraits<Scalar>::Real;
    const auto re = static_cast<Real>(real());
    if constexpr (Eigen::NumTraits<Scalar>::IsComplex) return {re, static_cast<Real>(real())};
    return re;
  }

  template <class Scalar>
  Dense<Scalar> dense(Eigen::Index rows, Eigen::Index cols) {
    Dense<Scalar> result(rows, cols);
    for (Eigen::Index k = 0; k < result.size(); ++k) result.data()[k] = scalar<Scalar>();
    return result;
  }

  std::vector<int> permutation(int size) {
    std::vector<int> result(size);
    for (int k = 0; k < size; ++k) {
      result[k] = k;
      std::swap(result[k], result[integer(0, k)]);
    }
    return result;
  }

 private:
  std::mt19937 m_engine;
};

}  // namespace dagchol::test
