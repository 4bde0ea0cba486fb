// SPDX-License-Identifier: MPL-2.0
#include "programs/io/entries/stored_matrix.h"

#include <algorithm>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"

namespace dagchol::cli {
namespace {

std::int64_t readDimension(const LineReader& lines, std::string_view word, const char* meaning) {
  const std::int64_t dimension = lines.integer(word, meaning);
  if (dimension < 0) lines.fail(std::string(meaning) + " is negative");
  if (dimension > kMaxDimension) {
    lines.fail(std::string(meaning) + " exceeds the limit of " + std::to_string(kMaxDimension));
  }
  return dimension;
}

}  // namespace

std::complex<double> mirrored(std::complex<double> value, Symmetry symmetry) {
  if (symmetry == Symmetry::Skew) return -value;
  return symmetry == Symmetry::Hermitian ? std::conj(value) : value;
}

std::string StoredMatrix::shape() const { return std::to_string(rows) + " x " + std::to_string(columns); }

void StoredMatrix::add(const Entry& entry) {
  if (entries.size() == entries.capacity()) checkEntryCount(name, entry.line, entries.size() + 1);
  entries.push_back(entry);
}

void StoredMatrix::addNote(const std::string& note) {
  if (!note.empty()) notes.push_back(note);
}

void StoredMatrix::readShape(const LineReader& lines, std::string_view rowWord, std::string_view columnWord) {
  name = lines.name();
  sizeLine = lines.number();
  rows = readDimension(lines, rowWord, "the number of rows");
  columns = readDimension(lines, columnWord, "the number of columns");
  if (symmetry != Symmetry::General && rows != columns) {
    lines.fail("the header declares a symmetry, but the matrix is rectangular (" + shape() + "), not square");
  }
}

void StoredMatrix::checkOneTriangle() const {
  if (symmetry == Symmetry::General) return;
  const auto isAbove = [](const Entry& entry) { return entry.row < entry.column; };
  const auto isBelow = [](const Entry& entry) { return entry.row > entry.column; };
  const auto above = std::find_if(entries.begin(), entries.end(), isAbove);
  if (above == entries.end()) return;
  const auto below = std::find_if(entries.begin(), entries.end(), isBelow);
  if (below == entries.end()) return;

  const Entry& first = *std::min(above, below);
  const Entry& second = *std::max(above, below);
  throw FileError(name, second.line,
                  "both triangles are stored, but the header promises one: entry " +
                      formatPosition(second.row, second.column) + " lies across the diagonal from entry " +
                      formatPosition(first.row, first.column) + " on line " + std::to_string(first.line) +
                      "; if the file lists the whole matrix, declare it 'general'");
}

void checkEntryCount(const std::string& file, std::int64_t line, std::int64_t count) {
  if (count < 0) throw FileError(file, line, "the number of entries is negative");
  // Each entry is held twice while the columns are put in order.
  const std::int64_t capacity = memoryCapacity(2 * sizeof(Entry));
  if (count > capacity) {
    throw FileError(file, line,
                    "the file claims " + std::to_string(count) +
                        " entries, but this machine's memory sets a limit of " + std::to_string(capacity));
  }
}

std::int32_t readIndex(const LineReader& lines, std::string_view word, std::int64_t count, const char* meaning) {
  const std::int64_t index = lines.integer(word, meaning);
  if (index == 0) lines.fail(std::string(meaning) + " is 0: the file looks zero-based, but indices start at 1");
  if (index < 0 || index > count) {
    lines.fail(std::string(meaning) + " is " + std::to_string(index) + ", outside the range 1 to " +
               std::to_string(count) + " that the header declares");
  }
  return static_cast<std::int32_t>(index - 1);
}

std::string formatPosition(std::int64_t row, std::int64_t column) {
  return "(" + std::to_string(row + 1) + ", " + std::to_string(column + 1) + ")";
}

void refusePattern(const LineReader& lines) {
  lines.fail("the file holds only a pattern, without the values that a solve needs");
}

}  // namespace dagchol::cli
