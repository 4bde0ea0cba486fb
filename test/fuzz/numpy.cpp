// SPDX-License-Identifier: MPL-2.0
// The members of an .npz file, behind the checksums that would stop a mutated zip file. The first byte picks a layout.
// Each member is then a byte for its type, one for its number of axes, one for each extent, and its data.

#include <array>

#include "check_reader.h"
#include "programs/io/numpy/numpy_file.h"

namespace {

int takeByte(std::string_view& input) {
  const int byte = input.empty() ? 0 : static_cast<unsigned char>(input[0]);
  input.remove_prefix(input.empty() ? 0 : 1);
  return byte;
}

std::string npyOf(const std::string& header, std::string_view data) {
  return (std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header).append(data);
}

std::string takeMember(std::string_view& input) {
  constexpr std::array<const char*, 8> kTypes = {"|i1", "|u1", "|b1", ">i2", "<f4", "<f8", "<c8", "<u8"};
  const int choice = takeByte(input);
  const std::string type = kTypes[choice % kTypes.size()];
  std::size_t bytes = type[2] - '0';
  std::string header =
      "{'descr': '" + type + "', 'fortran_order': " + (choice < 128 ? "False" : "True") + ", 'shape': (";
  for (int axes = takeByte(input) % 4; axes > 0; --axes) {
    const int extent = takeByte(input) % 8;
    header += std::to_string(extent) + ",";
    bytes *= extent;
  }
  std::string data(input.substr(0, bytes));
  input.remove_prefix(data.size());
  data.resize(bytes);
  return npyOf(header + ")}", data);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dagchol;
  constexpr std::array<const char*, 5> kLayouts = {"csr", "csc", "coo", "dia", "bsr"};
  std::string_view input = fuzz::viewOf(data, size);
  const std::size_t layout = takeByte(input) % (kLayouts.size() + 1);
  cli::NumpyMembers members;
  for (const char* key : {"shape", "data", "offsets", "row", "col"}) members[key] = takeMember(input);
  if (size % 2 == 0) members["coords"] = members["row"];
  if (layout < kLayouts.size()) {
    members["format"] = npyOf("{'descr': '|S3', 'fortran_order': False, 'shape': ()}", kLayouts[layout]);
    members["indptr"] = members["row"];
    members["indices"] = members["col"];
  }
  try {
    const cli::StoredMatrix matrix = cli::readNumpyArchive(members, "input", {});
    for (const cli::Entry& entry : matrix.entries) {
      fuzz::require(entry.row >= 0 && entry.row < matrix.rows && entry.column >= 0 && entry.column < matrix.columns);
      fuzz::require(fuzz::allFinite({entry.value.real(), entry.value.imag()}));
    }
  } catch (const cli::FileError&) {
    return 0;
  }
  return 0;
}
