// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cmath>
#include <vector>

namespace dagchol {

/// A sum of doubles with no rounding error: 2.3 + 1e20 - 1e20 is 2.3. It is kept as a few doubles whose digits do not
/// overlap (Shewchuk's expansions). After a NaN or an overflow it stays not finite.
class ExactSum {
 public:
  void add(double term) {
    std::size_t kept = 0;
    for (const double part : parts) {
      const double sum = term + part;
      const double taken = sum - term;
      const double error = (term - (sum - taken)) + (part - taken);
      if (error != 0 && std::isfinite(sum)) parts[kept++] = error;
      term = sum;
    }
    parts.resize(kept);
    if (term != 0) parts.push_back(term);
  }

  /// Adds a b c, which is exact unless it underflows.
  void addProduct(double a, double b, double c) {
    const double ab = a * b;
    for (const double half : {ab, std::fma(a, b, -ab)}) {
      if (half == 0) continue;
      const double product = half * c;
      add(product);
      add(std::fma(half, c, -product));
    }
  }

  bool isZero() const { return parts.empty(); }

  /// Within one unit in the last place.
  double rounded() const {
    double sum = 0;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) sum += *part;
    return sum;
  }

  /// From the smallest to the largest.
  std::vector<double> parts;
};

}  // namespace dagchol
