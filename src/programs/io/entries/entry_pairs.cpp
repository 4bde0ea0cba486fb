// SPDX-License-Identifier: MPL-2.0
#include "programs/io/entries/entry_pairs.h"

#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace dagchol::cli {
namespace {

/// The asymmetry that counts as rounding, relative to the largest entry of the weaker of the two rows. It admits long
/// sums of doubles in different orders, and the weaker row keeps a penalty term from hiding a real asymmetry.
constexpr double kDoubleRounding = 1e-12;
/// A few roundings of a float, or one unit in the seventh digit.
constexpr double kSingleRounding = 1.01e-6;
/// One unit in the sixth digit, which is the last that C and C++ print unless told otherwise.
constexpr double kSixDigitRounding = 1.01e-5;

double magnitude(std::complex<double> value) { return std::max(std::abs(value.real()), std::abs(value.imag())); }

bool hasSixDigitsAtMost(std::complex<double> value) {
  for (const double part : {value.real(), value.imag()}) {
    std::array<char, 32> text{};
    char* const end = std::to_chars(text.data(), &text.back(), std::abs(part), std::chars_format::scientific).ptr;
    if (std::string_view(text.data(), end - text.data()).find('e') > std::string_view("1.23456").size()) return false;
  }
  return true;
}

}  // namespace

EntryPairs::EntryPairs(const StoredMatrix& stored) : m_largest(stored.rows), m_diagonal(stored.rows) {
  sort(stored);
  for (const Entry& entry : stored.entries) {
    const auto raise = [size = magnitude(entry.value)](double& largest) { largest = std::max(largest, size); };
    raise(m_largest[entry.row]);
    raise(m_largest[entry.column]);
    if (entry.row == entry.column) raise(m_diagonal[entry.row]);
  }
}

double EntryPairs::excess(const EntryPair& pair, bool conjugate, Precision precision) const {
  const double difference = magnitude(pair.lower - pair.reflected(conjugate));
  if (difference == 0) return 0;
  const double weakerRow = std::min(m_largest[pair.row], m_largest[pair.column]);
  const double inDouble = difference / weakerRow / kDoubleRounding;
  if (precision == Precision::Double) return inDouble;

  // So loose a bound must not depend on the units of other unknowns, as the largest entry of a row does.
  const double diagonals = std::sqrt(m_diagonal[pair.row]) * std::sqrt(m_diagonal[pair.column]);
  const double own = std::max(magnitude(pair.lower), magnitude(pair.upper));
  const double printed = hasSixDigitsAtMost(pair.lower) && hasSixDigitsAtMost(pair.upper) ? kSixDigitRounding : 0;
  const double allowed = std::max(kSingleRounding * std::max(own, std::min(weakerRow, diagonals)), printed * own);
  return std::min(inDouble, difference / allowed);
}

// Repeats keep the file's order, which fixes their sum's bits.
void EntryPairs::sort(const StoredMatrix& stored) {
  std::vector<std::int64_t> next(stored.rows + 1, 0);
  for (const Entry& entry : stored.entries) ++next[lowerColumn(entry) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  m_sorted.resize(stored.entries.size());
  for (const Entry& entry : stored.entries) m_sorted[next[lowerColumn(entry)]++] = &entry;

  for (std::int64_t column = 0; column < stored.rows; ++column) {
    std::sort(m_sorted.begin() + (column == 0 ? 0 : next[column - 1]), m_sorted.begin() + next[column],
              [](const Entry* left, const Entry* right) {
                return std::pair(lowerRow(*left), left) < std::pair(lowerRow(*right), right);
              });
  }
}

}  // namespace dagchol::cli
