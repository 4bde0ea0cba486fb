// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "programs/io/lines/line_reader.h"

namespace dagchol::cli {

enum class Symmetry { General, Symmetric, Hermitian, Skew };

/// The value that a symmetry implies across the diagonal from `value`.
std::complex<double> mirrored(std::complex<double> value, Symmetry symmetry);

struct Entry {
  std::int32_t row;  ///< From zero, as is `column`.
  std::int32_t column;
  std::int64_t line;  ///< 0 in a binary file.
  std::complex<double> value;
};

/// What a file says, in any format: its entries as listed, in range and finite, but not yet checked against each other.
struct StoredMatrix {
  std::string name;
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::int64_t sizeLine = 0;
  bool isComplex = false;
  bool isArray = false;            ///< The file lists every position, and `entries` leaves out the zeros.
  bool hasRightHandSides = false;  ///< The file holds some too, which have not been read.
  Symmetry symmetry = Symmetry::General;
  std::vector<Entry> entries;
  std::vector<std::string> notes;

  /// "3 x 2".
  std::string shape() const;

  /// Throws if the machine cannot hold one more.
  void add(const Entry& entry);
  /// Unless it is empty.
  void addNote(const std::string& note);

  /// Takes the dimensions from two words of the current line. The symmetry must be set.
  void readShape(const LineReader& lines, std::string_view rowWord, std::string_view columnWord);

  /// Throws if a header that promises one triangle is followed by entries on both sides of the diagonal.
  void checkOneTriangle() const;
};

/// Throws unless the machine can hold the `count` entries that a file claims.
void checkEntryCount(const std::string& file, std::int64_t line, std::int64_t count);

/// An index on the current line, converted from [1, `count`] to [0, `count`).
std::int32_t readIndex(const LineReader& lines, std::string_view word, std::int64_t count, const char* meaning);

/// "(2, 1)", counting from one as files do.
std::string formatPosition(std::int64_t row, std::int64_t column);

[[noreturn]] void refusePattern(const LineReader& lines);

}  // namespace dagchol::cli
