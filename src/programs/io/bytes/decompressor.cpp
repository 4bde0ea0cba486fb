// SPDX-License-Identifier: MPL-2.0
#include "programs/io/bytes/decompressor.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"

namespace dagchol::cli {
namespace {

constexpr std::array<std::uint32_t, 256> crc32Table() {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t remainder = byte;
    for (int bit = 0; bit < 8; ++bit) remainder = (remainder >> 1) ^ ((remainder & 1) * 0xedb88320U);
    table[byte] = remainder;
  }
  return table;
}

std::uint32_t updateCrc32(std::uint32_t checksum, std::string_view bytes) {
  static constexpr std::array<std::uint32_t, 256> kTable = crc32Table();
  for (const unsigned char byte : bytes) checksum = kTable[(checksum ^ byte) & 0xff] ^ (checksum >> 8);
  return checksum;
}

}  // namespace

Decompressor::Decompressor(ByteSource file, const std::string& name)
    : m_file(std::move(file)),
      m_name(name),
      m_stream([this](char* buffer, std::size_t capacity) { return readFile(buffer, capacity); }, name,
               ArchiveStream::Layer::Compression),
      m_atEnd(m_stream.nextMember() == nullptr) {}

std::size_t Decompressor::read(char* buffer, std::size_t capacity) {
  const std::size_t count = m_atEnd ? 0 : m_stream.read(buffer, capacity);
  m_atEnd = count == 0;
  m_expandedBytes += count;
  checkExpansion(m_expandedBytes);
  if (m_stream.isGzip()) {
    m_checksum = updateCrc32(m_checksum, {buffer, count});
    if (m_atEnd) checkGzipTrailer();
  }
  return count;
}

std::int64_t Decompressor::expansionLimit() const { return kExpansionAllowance + m_mostExpansion * m_fileBytes; }

void Decompressor::checkExpansion(std::int64_t bytes) const {
  if (bytes > expansionLimit()) {
    throw FileError(m_name, beyondExpansionLimit(m_mostExpansion) +
                                "; if that is right, unpack the file first, or save it uncompressed");
  }
}

std::size_t Decompressor::readFile(char* buffer, std::size_t capacity) {
  const std::size_t count = m_file(buffer, capacity);
  m_fileBytes += count;
  for (std::size_t index = count - std::min<std::size_t>(count, 8); index < count; ++index) {
    m_lastEightBytes = m_lastEightBytes >> 8 | std::uint64_t{static_cast<unsigned char>(buffer[index])} << 56;
  }
  return count;
}

// libarchive ignores gzip's checksum, so a flipped bit could change a digit unnoticed. The trailer describes the whole
// file unless that is several streams joined, in which case the length in it differs.
void Decompressor::checkGzipTrailer() const {
  const bool describesAll = m_lastEightBytes >> 32 == static_cast<std::uint32_t>(m_expandedBytes);
  if (describesAll && static_cast<std::uint32_t>(m_lastEightBytes) != ~m_checksum) {
    throw FileError(m_name, "the compressed file is damaged (wrong gzip checksum)");
  }
}

}  // namespace dagchol::cli
