// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <string>

#include "programs/io/bytes/archive_stream.h"
#include "programs/io/common/read_limits.h"

namespace dagchol::cli {

/// The bytes of a file with any gzip, bzip2, xz or zstd compression undone.
class Decompressor {
 public:
  Decompressor(ByteSource file, const std::string& name);

  /// As a `ByteSource`. A wrong checksum shows only on reaching the end.
  std::size_t read(char* buffer, std::size_t capacity);

  /// Raises the limit, for a file that turns out to hold binary arrays.
  void expectArrays() { m_mostExpansion = kMaxExpansionOfArrays; }
  /// The most bytes that may come from the part of the file read so far.
  std::int64_t expansionLimit() const;
  /// Throws if `bytes` exceeds that.
  void checkExpansion(std::int64_t bytes) const;

 private:
  std::size_t readFile(char* buffer, std::size_t capacity);
  void checkGzipTrailer() const;

  ByteSource m_file;
  std::string m_name;
  std::int64_t m_mostExpansion = kMaxExpansionOfText;
  std::int64_t m_fileBytes = 0;
  std::int64_t m_expandedBytes = 0;
  std::uint64_t m_lastEightBytes = 0;
  std::uint32_t m_checksum = ~std::uint32_t{0};
  ArchiveStream m_stream;  // Reads on construction, so it follows the counters.
  bool m_atEnd;
};

}  // namespace dagchol::cli
