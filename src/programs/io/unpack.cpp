// SPDX-License-Identifier: MPL-2.0
#include "programs/io/unpack.h"

#include <archive_entry.h>

#include <exception>
#include <filesystem>
#include <optional>
#include <utility>
#include <vector>

#include "programs/io/bytes/decompressor.h"
#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/matlab/matlab_file.h"
#include "programs/io/matlab/matlab_header.h"
#include "programs/io/numpy/numpy_array.h"
#include "programs/io/numpy/numpy_file.h"
#include "programs/io/text_formats.h"

namespace dagchol::cli {
namespace {

using Path = std::filesystem::path;

Path pathOf(archive_entry* member) {
  const char* path = archive_entry_pathname(member);
  if (path == nullptr) path = archive_entry_pathname_utf8(member);
  return path != nullptr ? path : "";
}

bool isMatrixFile(archive_entry* member) {
  const Path path = pathOf(member);
  // macOS adds a hidden ._NAME beside each file that it packs.
  if (archive_entry_filetype(member) != AE_IFREG || path.filename().string()[0] == '.') return false;
  const std::string extension = lowerCase(path.extension().string());
  for (const char* known : {".mtx", ".mm", ".rb", ".hb", ".rsa", ".rua", ".csa", ".cha", ".cua", ".isa", ".iua"}) {
    if (extension == known) return true;
  }
  return false;
}

/// Reads a file in one pass, since standard input allows no second one.
class Unpacker {
 public:
  Unpacker(const ByteSource& file, const std::string& name, const Request& request)
      : m_name(name),
        m_request(request),
        m_decompressor(file, name),
        m_container(expanded(), name, ArchiveStream::Layer::Container) {}

  StoredMatrix read() {
    archive_entry* const first = m_container.nextMember();
    if (first == nullptr) throw FileError(m_name, "the file is empty, or holds only zero bytes");
    StoredMatrix matrix = m_container.isContainer() ? searchArchive(first) : readSingleFile();
    // Checksums follow the data.
    discard(expanded());
    return matrix;
  }

 private:
  ByteSource expanded() {
    return [this](char* buffer, std::size_t capacity) { return m_decompressor.read(buffer, capacity); };
  }

  /// Zip members and sparse tar members expand on their own, so their bytes are counted too.
  ByteSource member() {
    return [this](char* buffer, std::size_t capacity) {
      const std::size_t count = m_container.read(buffer, capacity);
      m_memberBytes += count;
      m_decompressor.checkExpansion(m_memberBytes);
      return count;
    };
  }

  /// Appends the rest of the current member to `bytes`. Binary formats are read from memory.
  void holdMember(std::string& bytes) {
    m_decompressor.expectArrays();
    const std::int64_t room = memoryCapacity(kHeldShareOfMemory) - m_heldBytes;
    m_heldBytes += appendBytes(member(), room, bytes);
    if (m_heldBytes >= memoryCapacity(kHeldShareOfMemory)) {
      throw FileError(m_name, "the data exceed the limit of a quarter of this machine's memory");
    }
  }

  StoredMatrix readSingleFile() {
    std::string bytes;
    appendBytes(member(), kMatlabHeaderBytes, bytes);
    const bool isNumpy = NumpyArray::isRecognised(bytes);
    if (!isNumpy && !readMatlabHeader(bytes)) return readText(precededBy(bytes, member()), m_name, m_request);
    holdMember(bytes);
    if (isNumpy) return readNumpyDense(bytes, m_name);
    return readMatlab(bytes, m_name, m_request, m_decompressor.expansionLimit());
  }

  StoredMatrix readMember(const Path& path) {
    StoredMatrix matrix = readText(member(), m_name + " (" + printable(path.string()) + ")", m_request);
    discard(member());
    return matrix;
  }

  StoredMatrix searchArchive(archive_entry* entry) {
    const std::string suffix = m_request.wantsMatrix() ? "" : "_b";
    NumpyMembers arrays;
    std::vector<Path> candidates;
    for (int count = 1; entry != nullptr; ++count, entry = m_container.nextMember()) {
      if (count > kMaxArchiveMembers) {
        throw FileError(m_name, "the archive has more members than the limit of " + std::to_string(kMaxArchiveMembers));
      }
      if (isMatrixFile(entry)) {
        const Path path = pathOf(entry);
        const Path folder = path.parent_path().filename();
        if (path.stem() == folder.string().append(suffix)) return readMember(path);
        // The matrix of a collection's archive never stands in for its right-hand side.
        if (candidates.empty() && path.stem() != folder) readFallback(path);
        if (candidates.size() < 2) candidates.push_back(path);
      } else if (const Path path = pathOf(entry); path.extension() == ".npy" && !path.has_parent_path()) {
        holdMember(arrays[path.stem().string()] = "");
      }
      discard(member());
    }

    if (candidates.empty() && !arrays.empty()) return readNumpyArchive(arrays, m_name, m_request);
    const std::string wanted = "NAME/NAME" + suffix + ".mtx";
    if (candidates.size() > 1) {
      throw FileError(m_name, "the archive holds several matrix files, such as " + quote(candidates[0].string()) +
                                  " and " + quote(candidates[1].string()) + ", but no " + wanted +
                                  "; unpack the one that you mean");
    }
    if (m_fallbackError) std::rethrow_exception(m_fallbackError);
    if (!m_fallback) throw FileError(m_name, "the archive holds no matrix file such as " + wanted);
    return std::move(*m_fallback);
  }

  /// A fault in this member matters only if no better one follows.
  void readFallback(const Path& path) {
    try {
      m_fallback = readMember(path);
    } catch (const FileError&) {
      m_fallbackError = std::current_exception();
    }
  }

  std::string m_name;
  const Request& m_request;
  Decompressor m_decompressor;
  ArchiveStream m_container;
  std::int64_t m_memberBytes = 0;
  std::int64_t m_heldBytes = 0;
  std::optional<StoredMatrix> m_fallback;
  std::exception_ptr m_fallbackError;
};

}  // namespace

StoredMatrix unpackMatrix(const ByteSource& file, const std::string& name, const Request& request) {
  return Unpacker(file, name, request).read();
}

}  // namespace dagchol::cli
