// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <utility>
#include <vector>

#include "programs/io/entries/stored_matrix.h"

namespace dagchol::cli {

/// The values at a position of the lower triangle and at its mirror image, with repeated entries summed.
struct EntryPair {
  std::int32_t row = 0;
  std::int32_t column = 0;
  std::int64_t line = 0;
  std::complex<double> lower;
  std::complex<double> upper;
  bool hasLower = false;
  bool hasUpper = false;
  std::int64_t repeats = 0;

  /// What `upper` says the lower value is.
  std::complex<double> reflected(bool conjugate) const { return conjugate ? std::conj(upper) : upper; }
};

/// The entries of a square matrix, each beside its mirror image, and how far the two may differ by rounding.
class EntryPairs {
 public:
  explicit EntryPairs(const StoredMatrix& stored);

  /// Visits the pairs by column and row. Unless `implied` is General, it supplies the value that a pair lacks.
  template <class Visit>
  void forEach(Symmetry implied, Visit visit) const {
    for (auto next = m_sorted.begin(); next != m_sorted.end();) {
      EntryPair pair;
      pair.row = lowerRow(**next);
      pair.column = lowerColumn(**next);
      for (; next != m_sorted.end() && lowerRow(**next) == pair.row && lowerColumn(**next) == pair.column; ++next) {
        const bool isUpper = (*next)->row < (*next)->column;
        (isUpper ? pair.upper : pair.lower) += (*next)->value;
        if (std::exchange(isUpper ? pair.hasUpper : pair.hasLower, true)) ++pair.repeats;
        pair.line = (*next)->line;
      }
      if (pair.row == pair.column) {
        pair.upper = pair.lower;
      } else if (implied != Symmetry::General) {
        if (pair.hasUpper) pair.lower = mirrored(pair.upper, implied);
        pair.upper = mirrored(pair.lower, implied);
      }
      visit(pair);
    }
  }

  enum class Precision { Double, Single };

  /// The difference between the pair's two values, over the most that rounding in that precision explains.
  double excess(const EntryPair& pair, bool conjugate, Precision precision) const;

 private:
  static std::int32_t lowerRow(const Entry& entry) { return std::max(entry.row, entry.column); }
  static std::int32_t lowerColumn(const Entry& entry) { return std::min(entry.row, entry.column); }
  void sort(const StoredMatrix& stored);

  std::vector<const Entry*> m_sorted;
  std::vector<double> m_largest;   ///< The largest entry in each row and column.
  std::vector<double> m_diagonal;  ///< The largest on each place of the diagonal.
};

}  // namespace dagchol::cli
