// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "programs/io/matrix_file.h"

namespace dagchol::cli::samples {

inline const std::string kSymmetric = "%%MatrixMarket matrix coordinate real symmetric\n";
inline const std::string kGeneral = "%%MatrixMarket matrix coordinate real general\n";

/// The matrix that most tests spell in one way or another:
///    4    -1.5  0
///   -1.5  50    0.25
///    0    0.25  6
inline const std::string kClean = kSymmetric + "3 3 5\n1 1 4\n2 1 -1.5\n2 2 50\n3 2 0.25\n3 3 6\n";

inline std::string complexFile(const std::string& symmetry, const std::string& body) {
  return "%%MatrixMarket matrix coordinate complex " + symmetry + "\n" + body;
}

inline bool isTheSample(const SymmetricMatrix& matrix) {
  return matrix.size == 3 && !matrix.isComplex && matrix.isHermitian &&
         matrix.start == std::vector<std::int64_t>{0, 2, 4, 5} &&
         matrix.row == std::vector<std::int64_t>{0, 1, 1, 2, 2} &&
         matrix.values == std::vector<double>{4, -1.5, 50, 0.25, 6};
}

inline ByteSource sourceOf(const std::string& bytes) {
  return [bytes, position = std::size_t{0}](char* buffer, std::size_t capacity) mutable {
    const std::size_t count = bytes.copy(buffer, capacity, position);
    position += count;
    return count;
  };
}

inline SymmetricMatrix parse(const std::string& bytes) { return readSymmetricMatrix(sourceOf(bytes), "sample"); }

using Values = std::vector<double>;

inline DenseMatrix parseDense(const std::string& bytes, std::int64_t rows) {
  return readDenseMatrix(sourceOf(bytes), "sample", rows);
}

inline bool hasNote(const std::vector<std::string>& notes, const std::string& part) {
  return std::any_of(notes.begin(), notes.end(),
                     [&](const std::string& note) { return note.find(part) != std::string::npos; });
}

/// Whether `bytes` give the sample, with a note that holds `part`.
inline bool givesTheSampleWithNote(const std::string& bytes, const std::string& part) {
  const SymmetricMatrix matrix = parse(bytes);
  return isTheSample(matrix) && hasNote(matrix.notes, part);
}

/// Whether `action` throws a `FileError` whose message holds each of `parts`.
template <class Action>
boost::test_tools::predicate_result failsWith(Action action, const std::vector<std::string>& parts) {
  std::string message = "no error";
  try {
    action();
  } catch (const FileError& error) {
    message = error.what();
  }
  boost::test_tools::predicate_result result = true;
  for (const std::string& part : parts) {
    if (message.find(part) == std::string::npos) result = false;
  }
  result.message() << message;
  return result;
}

inline boost::test_tools::predicate_result isRefused(const std::string& bytes, const std::vector<std::string>& parts) {
  return failsWith([&] { parse(bytes); }, parts);
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string contentsOf(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// A folder that lasts for one test.
class ScratchFolder {
 public:
  ScratchFolder() { BOOST_REQUIRE(mkdtemp(m_folder.data()) != nullptr); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(m_folder, ignored);
  }

  std::string path(const std::string& name) const { return m_folder + "/" + name; }
  std::ptrdiff_t fileCount() const { return std::distance(std::filesystem::directory_iterator(m_folder), {}); }

  std::string create(const std::string& name, const std::string& contents) const {
    std::ofstream(path(name), std::ios::binary) << contents;
    return path(name);
  }

 private:
  std::string m_folder = (std::filesystem::temp_directory_path() / "dagchol-test-XXXXXX").string();
};

}  // namespace dagchol::cli::samples
