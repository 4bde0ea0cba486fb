// SPDX-License-Identifier: MPL-2.0
#include "platform/program/whole_file.h"

#ifdef _WIN32

#include <fcntl.h>
#include <io.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "platform/win32.h"

namespace dagchol::platform {
namespace {

[[noreturn]] void failWith(int error) { throw std::system_error(error, std::generic_category()); }

/// Paths are in the program's code page, as its arguments are, and so do not pass through std::filesystem.
std::string fullPath(const std::string& path) {
  std::string full(GetFullPathNameA(path.c_str(), 0, nullptr, nullptr), '\0');
  full.resize(GetFullPathNameA(path.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr));
  if (full.empty()) failWith(ENOENT);
  return full;
}

/// Devices such as NUL, pipes and symbolic links cannot be replaced.
bool isWrittenInPlace(const std::string& full) {
  const DWORD attributes = GetFileAttributesA(full.c_str());
  return full.rfind(R"(\\.\)", 0) == 0 ||
         (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0);
}

/// Returns zero or the error number.
int putAll(std::FILE* stream, const FileContents& contents) {
  int error = 0;
  const bool isWhole = contents([&](std::string_view bytes) {
    if (error == 0 && std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size()) error = errno;
    return error == 0;
  });
  if (error == 0 && std::fflush(stream) != 0) error = errno;
  return error == 0 && !isWhole ? ECANCELED : error;
}

int putOnStandardOutput(const FileContents& contents) {
  std::fflush(stdout);
  return _setmode(_fileno(stdout), _O_BINARY) < 0 ? errno : putAll(stdout, contents);
}

int putInFile(const std::string& path, const FileContents& contents) {
  std::FILE* const stream = std::fopen(path.c_str(), "wb");
  if (stream == nullptr) return errno;
  const int error = putAll(stream, contents);
  // A device has nothing to commit, which is no failure.
  _commit(_fileno(stream));
  return std::fclose(stream) != 0 && error == 0 ? errno : error;
}

}  // namespace

void checkWritable(const std::string& path) {
  if (path == "-") return;
  const std::string full = fullPath(path);
  if (isWrittenInPlace(full)) return;
  const DWORD attributes = GetFileAttributesA(full.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES) {
    const std::string folder = full.substr(0, full.rfind('\\') + 1);
    if (GetFileAttributesA(folder.c_str()) == INVALID_FILE_ATTRIBUTES) failWith(ENOENT);
    return;
  }
  if ((attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) failWith(EISDIR);
  if ((attributes & FILE_ATTRIBUTE_READONLY) != 0) failWith(EACCES);
}

void writeWholeFile(const std::string& path, const FileContents& contents) {
  checkWritable(path);
  if (path == "-" || isWrittenInPlace(fullPath(path))) {
    if (const int error = path == "-" ? putOnStandardOutput(contents) : putInFile(path, contents)) failWith(error);
    return;
  }
  const std::string temporary = path + ".dagchol-" + std::to_string(GetCurrentProcessId());
  int error = putInFile(temporary, contents);
  if (error == 0 && MoveFileExA(temporary.c_str(), path.c_str(), MOVEFILE_REPLACE_EXISTING) == 0) error = EACCES;
  if (error == 0) return;
  std::remove(temporary.c_str());
  failWith(error);
}

}  // namespace dagchol::platform

#endif
