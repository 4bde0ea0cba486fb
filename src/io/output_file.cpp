// SPDX-License-Identifier: MPL-2.0
#include "io/output_file.h"

#include <system_error>

#include "platform/program/whole_file.h"

namespace dagchol::cli {
namespace {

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
  namingTheFile(path, [&] { platform::writeWholeFile(path, contents); });
}

}  // namespace dagchol::cli
