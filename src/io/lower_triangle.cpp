// SPDX-License-Identifier: MPL-2.0
#include "io/lower_triangle.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "io/read_limits.h"
#include "io/text.h"

namespace dagchol::cli {
namespace {

using Complex = std::complex<double>;

/// The asymmetry that counts as rounding, relative to the largest entry of the weaker of the two rows. It admits long
/// sums of doubles in different orders, and the weaker row keeps a penalty term from hiding a real asymmetry.
constexpr double kRoundingTolerance = 1e-12;

double magnitude(Complex value) { return std::max(std::abs(value.real()), std::abs(value.imag())); }
std::int32_t lowerRow(const Entry& entry) { return std::max(entry.row, entry.column); }
std::int32_t lowerColumn(const Entry& entry) { return std::min(entry.row, entry.column); }

/// The values at a position of the lower triangle and at its mirror image.
struct Pair {
  std::int32_t row;
  std::int32_t column;
  std::int64_t line;
  Complex lower;
  Complex upper;
  std::int64_t repeats;

  /// What `upper` says the lower value is.
  Complex reflected(bool conjugate) const { return conjugate ? std::conj(upper) : upper; }
};

void checkShape(const StoredMatrix& stored) {
  const auto refuse = [&](const std::string& cause) { throw FileError(stored.name, stored.sizeLine, cause); };
  if (stored.rows != stored.columns) refuse("the matrix is rectangular (" + stored.shape() + "), not square");
  if (stored.symmetry == Symmetry::Skew) {
    throw FileError(stored.name, "the header declares a skew-symmetric matrix, not a symmetric or Hermitian one");
  }
  if (stored.rows > 2 * static_cast<std::int64_t>(stored.entries.size()) + kMaxEmptyRows) {
    refuse("the header claims " + std::to_string(stored.rows) + " rows for " + std::to_string(stored.entries.size()) +
           " entries, which is beyond the limit of " + std::to_string(kMaxEmptyRows) + " empty rows");
  }
}

/// The entries by column and row of the lower triangle. Repeats keep the file's order, which fixes their sum's bits.
std::vector<const Entry*> sortEntries(const StoredMatrix& stored) {
  std::vector<std::int64_t> next(stored.rows + 1, 0);
  for (const Entry& entry : stored.entries) ++next[lowerColumn(entry) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<const Entry*> sorted(stored.entries.size());
  for (const Entry& entry : stored.entries) sorted[next[lowerColumn(entry)]++] = &entry;

  for (std::int64_t column = 0; column < stored.rows; ++column) {
    std::sort(sorted.begin() + (column == 0 ? 0 : next[column - 1]), sorted.begin() + next[column],
              [](const Entry* left, const Entry* right) {
                return std::pair(lowerRow(*left), left) < std::pair(lowerRow(*right), right);
              });
  }
  return sorted;
}

class TriangleFolder {
 public:
  explicit TriangleFolder(const StoredMatrix& stored)
      : m_stored(stored), m_sorted(sortEntries(stored)), m_scale(stored.rows) {
    for (const Entry& entry : stored.entries) {
      for (const std::int32_t index : {entry.row, entry.column}) {
        m_scale[index] = std::max(m_scale[index], magnitude(entry.value));
      }
    }
  }

  /// True for a Hermitian matrix, false for one that is only complex symmetric. Throws for any other.
  bool classify() const {
    if (m_stored.symmetry == Symmetry::Symmetric) {
      const auto isReal = [](const Entry& entry) { return entry.value.imag() == 0; };
      return std::all_of(m_stored.entries.begin(), m_stored.entries.end(), isReal);
    }
    const std::optional<Pair> notHermitian = firstMismatch(true);
    if (!notHermitian) return true;
    if (m_stored.symmetry == Symmetry::Hermitian) {
      throw FileError(m_stored.name, notHermitian->line,
                      "the matrix is declared Hermitian, but " + describe(*notHermitian));
    }
    const std::optional<Pair> notSymmetric = firstMismatch(false);
    if (!notSymmetric) return false;
    refuseUnsymmetric(*notSymmetric, *notHermitian);
  }

  SymmetricMatrix fold(bool isHermitian) const {
    SymmetricMatrix matrix{m_stored.rows, m_stored.isComplex, isHermitian, {}, {}, {}, m_stored.notes};
    matrix.start.assign(matrix.size + 1, 0);
    std::int64_t repeats = 0;
    double asymmetry = 0;
    forEachPair([&](const Pair& pair) {
      const Complex value = pair.lower + (pair.reflected(isHermitian) - pair.lower) / 2.0;
      if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
        throw FileError(m_stored.name, pair.line, "repeated entries sum to a value outside the range of a double");
      }
      ++matrix.start[pair.column + 1];
      matrix.row.push_back(pair.row);
      matrix.values.push_back(value.real());
      if (matrix.isComplex) matrix.values.push_back(value.imag());
      repeats += pair.repeats;
      asymmetry = std::max(asymmetry, mismatch(pair, isHermitian));
    });
    std::partial_sum(matrix.start.begin(), matrix.start.end(), matrix.start.begin());

    if (repeats > 0) matrix.notes.push_back("repeated entries are summed (" + std::to_string(repeats) + " in all)");
    if (asymmetry > 0) {
      matrix.notes.push_back(std::string("the matrix is ") +
                             (matrix.isComplex && isHermitian ? "Hermitian" : "symmetric") +
                             " only up to rounding, so the mean of its two triangles is used");
    }
    return matrix;
  }

 private:
  template <class Visit>
  void forEachPair(Visit visit) const {
    for (auto next = m_sorted.begin(); next != m_sorted.end();) {
      Pair pair{lowerRow(**next), lowerColumn(**next), 0, 0.0, 0.0, 0};
      bool hasLower = false;
      bool hasUpper = false;
      for (; next != m_sorted.end() && lowerRow(**next) == pair.row && lowerColumn(**next) == pair.column; ++next) {
        const bool isUpper = (*next)->row < (*next)->column;
        (isUpper ? pair.upper : pair.lower) += (*next)->value;
        if (std::exchange(isUpper ? hasUpper : hasLower, true)) ++pair.repeats;
        pair.line = (*next)->line;
      }
      if (pair.row == pair.column) {
        pair.upper = pair.lower;
      } else if (m_stored.symmetry != Symmetry::General) {
        if (hasUpper) pair.lower = m_stored.mirror(pair.upper);
        pair.upper = m_stored.mirror(pair.lower);
      }
      visit(pair);
    }
  }

  double mismatch(const Pair& pair, bool conjugate) const {
    const double difference = magnitude(pair.lower - pair.reflected(conjugate));
    return difference == 0 ? 0 : difference / std::min(m_scale[pair.row], m_scale[pair.column]);
  }

  std::optional<Pair> firstMismatch(bool conjugate) const {
    std::optional<Pair> first;
    forEachPair([&](const Pair& pair) {
      if (!first && mismatch(pair, conjugate) > kRoundingTolerance) first = pair;
    });
    return first;
  }

  std::string format(Complex value) const {
    if (!m_stored.isComplex) return formatReal(value.real());
    return formatReal(value.real()) + (std::signbit(value.imag()) ? "" : "+") + formatReal(value.imag()) + "i";
  }

  std::string describe(const Pair& pair) const {
    const std::string lower = "entry " + formatPosition(pair.row, pair.column) + " is " + format(pair.lower);
    if (pair.row == pair.column) return "the diagonal " + lower + ", which is not real";
    return lower + " and entry " + formatPosition(pair.column, pair.row) + " is " + format(pair.upper);
  }

  [[noreturn]] void refuseUnsymmetric(const Pair& notSymmetric, const Pair& notHermitian) const {
    std::string cause = "the matrix is not symmetric: " + describe(notSymmetric);
    if (m_stored.isComplex) cause += "; nor is it Hermitian: " + describe(notHermitian);
    bool hasAbove = false;
    bool hasBelow = false;
    for (const Entry& entry : m_stored.entries) {
      hasAbove = hasAbove || entry.row < entry.column;
      hasBelow = hasBelow || entry.row > entry.column;
    }
    if (hasAbove != hasBelow) cause += "; if the file lists one triangle only, declare it 'symmetric' or 'hermitian'";
    throw FileError(m_stored.name, notSymmetric.line, cause);
  }

  const StoredMatrix& m_stored;
  std::vector<const Entry*> m_sorted;
  std::vector<double> m_scale;  ///< The largest entry in each row and column.
};

}  // namespace

SymmetricMatrix toLowerTriangle(const StoredMatrix& stored) {
  checkShape(stored);
  stored.checkOneTriangle();
  const TriangleFolder folder(stored);
  return folder.fold(folder.classify());
}

}  // namespace dagchol::cli
