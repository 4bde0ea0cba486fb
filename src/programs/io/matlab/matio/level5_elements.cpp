// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matlab/matio/level5_elements.h"

#include <matio.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <new>
#include <optional>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/matlab/matlab_header.h"

namespace dagchol::cli {
namespace {

/// The bytes that a zlib stream expands to, counted until they exceed `most`. Nothing if the stream is damaged.
std::optional<std::int64_t> inflatedSize(std::string_view compressed, std::int64_t most) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  stream.next_in = reinterpret_cast<const Bytef*>(compressed.data());
  stream.avail_in = compressed.size();
  std::array<Bytef, 1 << 16> block;
  std::int64_t size = 0;
  int status = Z_OK;
  while (status == Z_OK && size <= most) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    size += block.size() - stream.avail_out;
  }
  inflateEnd(&stream);
  return status == Z_STREAM_END || size > most ? std::optional(size) : std::nullopt;
}

}  // namespace

// An element is its type and its length, in four bytes each, and then its data.
void checkLevel5Elements(std::string_view file, ByteOrder order, const std::string& name, std::int64_t mostBytes) {
  constexpr std::size_t kTagBytes = 8;
  for (file.remove_prefix(kMatlabHeaderBytes); !file.empty();) {
    const std::uint64_t length = file.size() < kTagBytes ? 0 : decodeUnsigned(file.substr(4, 4), order);
    if (kTagBytes + length > file.size()) throw FileError(name, "the MATLAB file is truncated");
    if (decodeUnsigned(file.substr(0, 4), order) == MAT_T_COMPRESSED) {
      const std::optional<std::int64_t> size = inflatedSize(file.substr(kTagBytes, length), mostBytes);
      if (!size) throw FileError(name, "the MATLAB file is damaged: a variable fails to decompress, or its checksum");
      mostBytes -= *size;
      if (mostBytes < 0) throw FileError(name, beyondExpansionLimit() + "; if that is right, save them with -v6");
    }
    file.remove_prefix(kTagBytes + length);
  }
}

}  // namespace dagchol::cli
