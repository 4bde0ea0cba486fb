// SPDX-License-Identifier: MPL-2.0
#include "model/grid.h"

#include <numeric>

namespace dagchol::model {
namespace {

/// Without the library call that recovers infinities.
Wide times(Wide a, Wide b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

Grid operator*(const Grid& left, const Grid& right) {
  Grid product(left.rows, right.cols);
  for (int col = 0; col < right.cols; ++col) {
    for (int k = 0; k < left.cols; ++k) {
      const Wide factor = right(k, col);
      if (factor == Wide(0)) continue;
      for (int row = 0; row < left.rows; ++row) product(row, col) += times(left(row, k), factor);
    }
  }
  return product;
}

Grid operator+(const Grid& left, const Grid& right) {
  return Grid::of(left.rows, left.cols, [&](int row, int col) { return left(row, col) + right(row, col); });
}

Grid operator*(Wide factor, const Grid& grid) {
  return Grid::of(grid.rows, grid.cols, [&](int row, int col) { return times(factor, grid(row, col)); });
}

Grid sizes(const Grid& grid) {
  return Grid::of(grid.rows, grid.cols, [&](int row, int col) { return size(grid(row, col)); });
}

Grid mirrored(const Grid& grid, bool hermitian) {
  return Grid::of(grid.cols, grid.rows, [&](int i, int j) { return hermitian ? std::conj(grid(j, i)) : grid(j, i); });
}

Grid part(const Grid& grid, const std::vector<int>& rows, const std::vector<int>& cols) {
  return Grid::of(static_cast<int>(rows.size()), static_cast<int>(cols.size()),
                  [&](int row, int col) { return grid(rows[row], cols[col]); });
}

std::vector<int> range(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

long double oneNorm(const Grid& grid) {
  long double most = 0;
  for (int col = 0; col < grid.cols; ++col) {
    long double sum = 0;
    for (int row = 0; row < grid.rows; ++row) sum += std::abs(grid(row, col));
    most = std::max(most, sum);
  }
  return most;
}

// It works on columns, which lie together: A E = I makes E the inverse.
Inversion::Inversion(const Grid& matrix) {
  const int order = matrix.rows;
  Grid both = Grid::of(2 * order, order, [&](int row, int col) {
    return row < order ? matrix(row, col) : Wide(row - order == col ? 1 : 0);
  });
  for (int k = 0; k < order; ++k) {
    int best = k;
    for (int col = k; col < order; ++col) best = size(both(k, col)) > size(both(k, best)) ? col : best;
    for (int row = 0; row < both.rows; ++row) std::swap(both(row, k), both(row, best));
    const Wide pivot = both(k, k);
    logAbsDeterminant += std::log(std::abs(pivot));
    phase *= pivot / std::abs(pivot) * Wide(best == k ? 1 : -1);
    const Wide reciprocal = Wide(1) / pivot;
    for (int row = 0; row < both.rows; ++row) both(row, k) = times(both(row, k), reciprocal);
    for (int col = 0; col < order; ++col) {
      const Wide factor = both(k, col);
      if (col == k || factor == Wide(0)) continue;
      for (int row = k; row < both.rows; ++row) both(row, col) -= times(factor, both(row, k));
    }
  }
  inverse = Grid::of(order, order, [&](int row, int col) { return both(order + row, col); });
}

// By congruences, which first make the pivot as large as any entry.
int negativeEigenvalues(Grid a) {
  const int order = a.rows;
  const auto addMultiple = [&](int to, int from, Wide factor) {
    for (int k = 0; k < order; ++k) a(k, to) += times(factor, a(k, from));
    for (int k = 0; k < order; ++k) a(to, k) += times(std::conj(factor), a(from, k));
  };
  int negative = 0;
  for (int step = 0; step < order; ++step) {
    const auto largest =
        std::max_element(a.entries.begin(), a.entries.end(), [](Wide x, Wide y) { return size(x) < size(y); });
    const int k = static_cast<int>(largest - a.entries.begin()) / order;
    const int other = static_cast<int>(largest - a.entries.begin()) % order;
    const long double sign = (a(k, k) + a(other, other)).real() < 0 ? -1 : 1;
    if (other != k) addMultiple(k, other, sign * *largest / std::abs(*largest));
    const long double pivot = a(k, k).real();
    negative += pivot < 0;
    for (int col = 0; col < order; ++col) {
      if (col != k && a(k, col) != Wide(0)) addMultiple(col, k, -a(k, col) / pivot);
    }
    for (int j = 0; j < order; ++j) a(k, j) = a(j, k) = 0;
  }
  return negative;
}

}  // namespace dagchol::model
