// SPDX-License-Identifier: MPL-2.0
#include "programs/io/output_file.h"

#include <exception>
#include <ostream>
#include <system_error>

#include "platform/program/whole_file.h"

namespace dagchol::cli {
namespace {

/// Hands on whatever is written to it at once, so its users should write in large pieces.
class PassingBuffer : public std::streambuf {
 public:
  explicit PassingBuffer(const platform::PutBytes& put) : m_put(put) {}

 protected:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    return m_put({bytes, static_cast<std::size_t>(count)}) ? count : 0;
  }

  int_type overflow(int_type next) override {
    const char byte = traits_type::to_char_type(next);
    return next == traits_type::eof() || xsputn(&byte, 1) == 1 ? traits_type::not_eof(next) : traits_type::eof();
  }

 private:
  const platform::PutBytes& m_put;
};

template <class Step>
void namingTheFile(const std::string& path, const Step& step) {
  try {
    step();
  } catch (const std::system_error& error) {
    throw FileError(path, "cannot write: " + error.code().message());
  }
}

}  // namespace

void checkWritable(const std::string& path) {
  namingTheFile(path, [&] { platform::checkWritable(path); });
}

void writeWholeFile(const std::string& path, std::string_view contents) {
  streamWholeFile(path, [contents](std::ostream& stream) { stream << contents; });
}

void streamWholeFile(const std::string& path, const FileWriter& write) {
  std::exception_ptr writerError;
  const auto contents = [&](const platform::PutBytes& put) {
    PassingBuffer buffer(put);
    std::ostream stream(&buffer);
    try {
      write(stream);
    } catch (...) {
      // After a failure of the stream, the system knows the cause better.
      if (stream.good()) writerError = std::current_exception();
      return false;
    }
    return stream.good();
  };
  try {
    namingTheFile(path, [&] { platform::writeWholeFile(path, contents); });
  } catch (const FileError&) {
    if (writerError) std::rethrow_exception(writerError);
    throw;
  }
}

}  // namespace dagchol::cli
