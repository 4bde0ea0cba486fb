// SPDX-License-Identifier: MPL-2.0
#include "programs/io/bytes/archive_stream.h"

#include <new>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

constexpr std::size_t kBlockBytes = 1 << 16;

}  // namespace

ArchiveStream::ArchiveStream(ByteSource source, std::string name, Layer layer)
    : m_source(std::move(source)),
      m_name(std::move(name)),
      m_block(kBlockBytes),
      m_reader(archive_read_new(), archive_read_free) {
  archive* const reader = m_reader.get();
  if (reader == nullptr) throw std::bad_alloc();
  if (layer == Layer::Compression) {
    archive_read_support_filter_gzip(reader);
    archive_read_support_filter_bzip2(reader);
    archive_read_support_filter_xz(reader);
    archive_read_support_filter_zstd(reader);
  } else {
    archive_read_support_format_tar(reader);
    archive_read_support_format_zip_streamable(reader);
  }
  archive_read_support_format_raw(reader);
  archive_read_support_format_empty(reader);
  if (archive_read_open(reader, this, nullptr, supply, nullptr) < ARCHIVE_WARN) fail();
}

archive_entry* ArchiveStream::nextMember() {
  archive_entry* member = nullptr;
  const int status = archive_read_next_header(m_reader.get(), &member);
  if (status == ARCHIVE_EOF && !m_error) return nullptr;
  // A warning is about the encoding of a name or about attributes, and leaves the data intact.
  if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
  return member;
}

std::size_t ArchiveStream::read(char* buffer, std::size_t capacity) {
  if (m_error) fail();
  const la_ssize_t count = archive_read_data(m_reader.get(), buffer, capacity);
  if (count < 0 || m_error) fail();
  return count;
}

bool ArchiveStream::isContainer() const { return archive_format(m_reader.get()) != ARCHIVE_FORMAT_RAW; }

bool ArchiveStream::isGzip() const {
  return archive_filter_count(m_reader.get()) == 2 && archive_filter_code(m_reader.get(), 0) == ARCHIVE_FILTER_GZIP;
}

la_ssize_t ArchiveStream::supply(archive* /*reader*/, void* self, const void** block) {
  auto& stream = *static_cast<ArchiveStream*>(self);
  // An exception must not unwind through the C library.
  try {
    *block = stream.m_block.data();
    return stream.m_source(stream.m_block.data(), stream.m_block.size());
  } catch (...) {
    stream.m_error = std::current_exception();
    return ARCHIVE_FATAL;
  }
}

// The first error is the cause of any later one, so it is the one to repeat.
void ArchiveStream::fail() {
  if (!m_error) {
    std::string cause = "the compressed file or archive is damaged or truncated";
    if (const char* detail = archive_error_string(m_reader.get())) cause += " (" + printable(detail) + ")";
    m_error = std::make_exception_ptr(FileError(m_name, cause));
  }
  std::rethrow_exception(m_error);
}

}  // namespace dagchol::cli
