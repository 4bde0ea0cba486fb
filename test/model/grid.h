// SPDX-License-Identifier: MPL-2.0
// Dense matrices in higher precision, which share no code with the library or with Eigen's solvers.
#pragma once

#include <algorithm>
#include <complex>
#include <vector>

namespace dagchol::model {

using Wide = std::complex<long double>;

struct Grid {
  Grid() = default;
  Grid(int height, int width, Wide value = 0) : rows(height), cols(width), entries(height * width, value) {}

  /// entry(row, col) for each.
  template <class Entry>
  static Grid of(int height, int width, const Entry& entry) {
    Grid result(height, width);
    for (int col = 0; col < width; ++col) {
      for (int row = 0; row < height; ++row) result(row, col) = entry(row, col);
    }
    return result;
  }

  Wide& operator()(int row, int col = 0) { return entries[col * rows + row]; }
  Wide operator()(int row, int col = 0) const { return entries[col * rows + row]; }
  bool isNaN() const {
    return std::all_of(entries.begin(), entries.end(), [](Wide value) { return std::isnan(value.real()); });
  }

  int rows = 0;
  int cols = 0;
  std::vector<Wide> entries;
};

/// Within a factor of sqrt(2).
inline long double size(Wide value) { return std::abs(value.real()) + std::abs(value.imag()); }

Grid operator*(const Grid& left, const Grid& right);
Grid operator+(const Grid& left, const Grid& right);
Grid operator*(Wide factor, const Grid& grid);
inline Grid operator-(const Grid& left, const Grid& right) { return left + Wide(-1) * right; }
Grid sizes(const Grid& grid);
/// The adjoint, or the transpose.
Grid mirrored(const Grid& grid, bool hermitian);
Grid part(const Grid& grid, const std::vector<int>& rows, const std::vector<int>& cols);
/// 0 to count - 1.
std::vector<int> range(int count);
long double oneNorm(const Grid& grid);

/// By Gauss-Jordan elimination with partial pivoting. The entries are not finite for a singular matrix.
struct Inversion {
  explicit Inversion(const Grid& matrix);

  Grid inverse;
  long double logAbsDeterminant = 0;
  /// The determinant over its modulus.
  Wide phase = 1;
};

/// Of a nonsingular Hermitian matrix.
int negativeEigenvalues(Grid matrix);

}  // namespace dagchol::model
