// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <archive.h>

#include <exception>
#include <memory>
#include <string>
#include <vector>

#include "programs/io/bytes/byte_source.h"

namespace dagchol::cli {

/// One libarchive reader on a `ByteSource`, with failures as exceptions. Bytes in no known form pass through as a
/// single member.
class ArchiveStream {
 public:
  /// Undoing compression and unpacking are separate streams, so that the bytes between them can be checked.
  enum class Layer { Compression, Container };

  ArchiveStream(ByteSource source, std::string name, Layer layer);
  ArchiveStream(const ArchiveStream&) = delete;
  ArchiveStream& operator=(const ArchiveStream&) = delete;

  /// Moves to the next member. Null at the end.
  archive_entry* nextMember();

  /// Reads from the current member, as a `ByteSource` does.
  std::size_t read(char* buffer, std::size_t capacity);

  /// These two hold once `nextMember` has been called.
  bool isContainer() const;
  bool isGzip() const;

 private:
  static la_ssize_t supply(archive* reader, void* self, const void** block);
  [[noreturn]] void fail();

  ByteSource m_source;
  std::string m_name;
  std::vector<char> m_block;
  std::exception_ptr m_error;
  std::unique_ptr<archive, int (*)(archive*)> m_reader;
};

}  // namespace dagchol::cli
