// SPDX-License-Identifier: MPL-2.0
#include "platform/program/whole_file.h"

#ifndef _WIN32

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <system_error>
#include <tuple>

namespace dagchol::platform {
namespace {

namespace fs = std::filesystem;
using Status = struct stat;

constexpr int kNoDescriptor = -1;

[[noreturn]] void fail(int error) { throw std::system_error(error, std::generic_category()); }

/// What `path` leads to, if that exists.
std::optional<Status> statusOf(const std::string& path) {
  Status status{};
  if (stat(path.c_str(), &status) == 0) return status;
  if (errno != ENOENT || path.empty()) fail(errno);
  return std::nullopt;
}

/// Replacing a file that the shell has opened for the program would lose whatever else is printed to it.
int standardStream(const std::string& path) {
  if (path == "-") return STDOUT_FILENO;
  const std::optional<Status> file = statusOf(path);
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    Status stream{};
    if (file && fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev && stream.st_ino == file->st_ino) {
      return descriptor;
    }
  }
  return kNoDescriptor;
}

/// The end of a chain of symbolic links, which need not exist.
fs::path followLinks(const std::string& path) {
  constexpr int kMaxLinks = 40;
  fs::path target = path;
  for (int links = 0; links <= kMaxLinks; ++links) {
    std::error_code notALink;
    const fs::path next = fs::read_symlink(target, notALink);
    if (notALink) return target;
    target = target.parent_path() / next;
  }
  fail(ELOOP);
}

fs::path folderOf(const fs::path& file) { return file.has_parent_path() ? file.parent_path() : "."; }

/// Returns zero or the error number.
int writeAll(int descriptor, const FileContents& contents) {
  int error = 0;
  const bool isWhole = contents([&](std::string_view bytes) {
    while (error == 0 && !bytes.empty()) {
      const ssize_t count = write(descriptor, bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) error = errno;
      if (count > 0) bytes.remove_prefix(count);
    }
    return error == 0;
  });
  return error == 0 && !isWhole ? ECANCELED : error;
}

void writeDirectly(const std::string& path, const FileContents& contents) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) fail(errno);
  const int error = writeAll(descriptor, contents);
  close(descriptor);
  if (error != 0) fail(error);
}

void replaceFile(const std::string& path, const std::optional<Status>& existing, const FileContents& contents) {
  const fs::path target = followLinks(path);
  const mode_t permissions = existing ? existing->st_mode & 0777 : 0666;
  // A rename is atomic only within one file system, so the temporary file lies beside the target.
  fs::path temporary;
  int descriptor = kNoDescriptor;
  for (int attempt = 0; descriptor < 0; ++attempt) {
    temporary = folderOf(target) / (".dagchol-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
    descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    if (descriptor < 0 && errno != EEXIST) fail(errno);
  }
  if (existing) {
    // Not every user and file system can set these, and the contents matter more.
    std::ignore = fchown(descriptor, existing->st_uid, existing->st_gid);
    std::ignore = fchmod(descriptor, permissions);
  }

  int error = writeAll(descriptor, contents);
  if (error == 0 && fsync(descriptor) != 0 && errno != EINVAL) error = errno;
  if (close(descriptor) != 0 && error == 0) error = errno;
  if (error == 0 && std::rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  unlink(temporary.c_str());
  fail(error);
}

}  // namespace

void checkWritable(const std::string& path) {
  if (standardStream(path) != kNoDescriptor) return;
  if (const std::optional<Status> existing = statusOf(path)) {
    if (S_ISDIR(existing->st_mode)) fail(EISDIR);
    if (access(path.c_str(), W_OK) != 0) fail(errno);
    if (!S_ISREG(existing->st_mode)) return;
  }
  const fs::path folder = folderOf(followLinks(path));
  if (access(folder.c_str(), W_OK | X_OK) != 0) fail(errno);
}

void writeWholeFile(const std::string& path, const FileContents& contents) {
  checkWritable(path);
  if (const int stream = standardStream(path); stream != kNoDescriptor) {
    std::fflush(stdout);
    if (const int error = writeAll(stream, contents); error != 0) fail(error);
    return;
  }
  const std::optional<Status> existing = statusOf(path);
  if (existing && !S_ISREG(existing->st_mode)) {
    writeDirectly(path, contents);
  } else {
    replaceFile(path, existing, contents);
  }
}

}  // namespace dagchol::platform

#endif
