// SPDX-License-Identifier: MPL-2.0
// matio and HDF5 trust the lengths in a file: a damaged one can crash them, or take all memory. So they run in a child
// process, and what that sends back is checked like any other input.
#include "programs/io/matlab/matlab_file.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"
#include "programs/io/matlab/matio/child_process.h"
#include "programs/io/matlab/matio/level5_elements.h"
#include "programs/io/matlab/matio/matio_variable.h"
#include "programs/io/matlab/matlab_header.h"

namespace dagchol::cli {
namespace {

/// The child holds matio's arrays and their copies as doubles, in which an index takes twice the room.
constexpr std::int64_t kChildMemoryFactor = 4;
constexpr std::int64_t kChildLeastSeconds = 5;
constexpr std::int64_t kChildBytesPerSecond = 64 * kMebibyte;

/// matio opens files only by name, and ours may have come through a pipe or a decompressor.
class TemporaryCopy {
 public:
  TemporaryCopy(std::string_view bytes, const std::string& name)
      : m_path((std::filesystem::temp_directory_path() / "dagchol-XXXXXX").string()) {
    const int descriptor = mkstemp(m_path.data());
    std::FILE* const file = descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
    const bool isWritten = file != nullptr && std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
    if (file != nullptr && std::fclose(file) == 0 && isWritten) return;
    const std::string cause = std::strerror(errno);
    if (descriptor >= 0) unlink(m_path.c_str());
    throw FileError(name, "cannot write the temporary copy " + quote(m_path) + ": " + cause);
  }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;
  ~TemporaryCopy() { unlink(m_path.c_str()); }

  const std::string& path() const { return m_path; }

 private:
  std::string m_path;
};

/// What the child sends: a variable, or why there is none.
struct ChildReply {
  std::string error;
  MatioVariable variable;

  /// False as soon as `transfer` is, for one of the arrays.
  template <class Transfer>
  bool transferAll(const Transfer& transfer) {
    return transfer(error) && transfer(variable.choice.name) && transfer(variable.choice.note) &&
           transfer(variable.shape) && transfer(variable.pointers) && transfer(variable.indices) &&
           transfer(variable.values.real) && transfer(variable.values.imaginary);
  }

  void send(std::FILE* pipe) {
    transferAll([pipe](const auto& array) {
      const std::size_t size = array.size();
      return std::fwrite(&size, sizeof size, 1, pipe) == 1 &&
             (size == 0 || std::fwrite(array.data(), sizeof array[0], size, pipe) == size);
    });
  }

  bool receive(std::FILE* pipe, std::size_t mostBytes) {
    return transferAll([=](auto& array) {
      std::size_t size = 0;
      if (std::fread(&size, sizeof size, 1, pipe) != 1 || size > mostBytes / sizeof array[0]) return false;
      array.resize(size);
      return size == 0 || std::fread(array.data(), sizeof array[0], size, pipe) == size;
    });
  }
};

MatioVariable readInChild(std::string_view bytes, const std::string& name, const Request& request,
                          std::int64_t mostBytes) {
  const TemporaryCopy copy(bytes, name);
  const ChildLimits limits{std::min(kChildMemoryFactor * mostBytes, memoryCapacity(1)),
                           kChildLeastSeconds + mostBytes / kChildBytesPerSecond};
  ChildReply reply;
  bool isWhole = false;
  const auto produce = [&](std::FILE* pipe) {
    try {
      reply.variable = readMatioVariable(copy.path(), name, request, mostBytes);
    } catch (const FileError& error) {
      reply.error = error.cause();
    }
    reply.send(pipe);
  };
  runInChild(limits, produce, [&](std::FILE* pipe) { isWhole = reply.receive(pipe, limits.bytes); });
  if (!reply.error.empty()) throw FileError(name, printable(reply.error));
  if (!isWhole || reply.variable.shape.size() != 2) {
    throw FileError(name, "the MATLAB file is damaged: reading it failed, or exceeded the limit on memory or time");
  }
  return std::move(reply.variable);
}

}  // namespace

StoredMatrix readMatlab(std::string_view bytes, const std::string& name, const Request& request,
                        std::int64_t mostBytes) {
  const std::optional<MatlabHeader> header = readMatlabHeader(bytes);
  // matio misreads the sparse matrices that SciPy writes at this level.
  if (header && header->layout == MatlabHeader::Level4) {
    throw FileError(name, "this is a MATLAB file of version 4, which is not read: save it again with -v7");
  }
  if (header && header->layout == MatlabHeader::Level5) checkLevel5Elements(bytes, header->order, name, mostBytes);
  MatioVariable variable = readInChild(bytes, name, request, mostBytes);

  ArrayValues& values = variable.values;
  values.isComplex = !values.imaginary.empty();
  MatrixBuilder builder(name + " (" + printable(variable.choice.name) + ")", variable.shape[0], variable.shape[1],
                        values.isComplex);
  builder.require(!values.isComplex || values.imaginary.size() == values.real.size(), "an imaginary part is missing");
  if (variable.pointers.empty()) {
    builder.addDense(values, false);
  } else {
    builder.addCompressed(variable.pointers, variable.indices, values, false);
  }
  StoredMatrix matrix = builder.finish();
  matrix.addNote(printable(variable.choice.note));
  return matrix;
}

}  // namespace dagchol::cli
