// SPDX-License-Identifier: MPL-2.0
#include "programs/io/numpy/numpy_array.h"

#include <algorithm>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

constexpr std::string_view kNumpyMagic = "\x93NUMPY";

}  // namespace

bool NumpyArray::isRecognised(std::string_view start) { return start.substr(0, kNumpyMagic.size()) == kNumpyMagic; }

// After the magic come two bytes of version, the length of the header, and the header: a Python dictionary.
NumpyArray::NumpyArray(std::string_view bytes, std::string name) : m_name(std::move(name)) {
  constexpr std::size_t kLengthAt = kNumpyMagic.size() + 2;
  if (!isRecognised(bytes)) fail("this is no NumPy array");
  if (bytes.size() < kLengthAt + 4) fail("the NumPy array is truncated");
  const int version = static_cast<unsigned char>(bytes[kNumpyMagic.size()]);
  if (version < 1 || version > 3) fail("version " + std::to_string(version) + " of NumPy's format is not known");
  const std::size_t lengthBytes = version == 1 ? 2 : 4;
  const std::uint64_t length = decodeUnsigned(bytes.substr(kLengthAt, lengthBytes), ByteOrder::Little);
  bytes.remove_prefix(kLengthAt + lengthBytes);
  if (length > bytes.size()) fail("the NumPy array is truncated");
  m_header = bytes.substr(0, length);
  m_data = bytes.substr(length);

  m_type = headerValue("descr", '\'', '\'');
  m_isRowMajor = headerValue("fortran_order", 'T', 'e').empty();
  readShape();
}

bool NumpyArray::isNumeric() const {
  return m_type.size() > 2 && std::string_view("biufc").find(m_type[1]) != std::string_view::npos;
}

ArrayValues NumpyArray::values() const {
  ArrayValues values;
  const char kind = isNumeric() ? m_type[1] : '\0';
  values.isComplex = kind == 'c';
  const std::size_t parts = values.isComplex ? 2 : 1;
  const std::size_t itemBytes = isNumeric() ? parseInteger(m_type.substr(2)).value_or(0) : 0;
  NumberType type{NumberType::Unsigned, itemBytes / parts, ByteOrder::Little};
  if (kind == 'i') type.kind = NumberType::Signed;
  if (kind == 'f' || kind == 'c') type.kind = NumberType::Float;
  if (!type.isSupported()) {
    fail("the type " + quote(m_type) +
         " is not read: save the array as integers, float32, float64 or their complex types");
  }
  if (m_type[0] == '>') type.order = ByteOrder::Big;

  double count = 1;
  for (const std::int64_t extent : m_shape) count *= static_cast<double>(extent);
  if (count * static_cast<double>(itemBytes) != static_cast<double>(m_data.size())) {
    fail("the NumPy array is truncated or damaged: its " + std::to_string(m_data.size()) +
         " bytes do not fit its shape");
  }
  checkEntryCount(m_name, 0, m_data.size() / itemBytes);
  values.real = decodeNumbers(m_data, type);
  if (values.isComplex) {
    for (std::size_t index = 0; 2 * index + 1 < values.real.size(); ++index) {
      values.imaginary.push_back(values.real[2 * index + 1]);
      values.real[index] = values.real[2 * index];
    }
    values.real.resize(values.imaginary.size());
  }
  return values;
}

std::vector<double> NumpyArray::indices() const {
  ArrayValues numbers = values();
  if (numbers.isComplex) fail("the indices are complex");
  return std::move(numbers.real);
}

// Python 3 strings take four bytes for each character, and byte strings one.
std::string NumpyArray::text() const {
  std::string characters(m_data.substr(0, kMaxLineBytes));
  characters.erase(std::remove(characters.begin(), characters.end(), '\0'), characters.end());
  return characters;
}

/// What stands between `opening` and `closing`, or nothing if the value of `key` does not begin with `opening`.
std::string_view NumpyArray::headerValue(std::string_view key, char opening, char closing) const {
  const std::string label = "'" + std::string(key) + "':";
  const std::size_t position = m_header.find(label);
  if (position == std::string_view::npos) fail("the header of the NumPy array lacks " + quote(key));
  const std::string_view value = trim(m_header.substr(position + label.size()));
  if (value.empty() || value[0] != opening) return {};
  return value.substr(1, value.find(closing, 1) - 1);
}

void NumpyArray::readShape() {
  constexpr std::size_t kMostAxes = 64;
  std::string text(headerValue("shape", '(', ')').substr(0, kMaxLineBytes));
  // Python 2 writes an L after a long integer.
  std::replace_if(
      text.begin(), text.end(), [](char character) { return character == ',' || character == 'L'; }, ' ');
  std::vector<std::string_view> words;
  splitWords(text, words);
  for (const std::string_view word : words) {
    m_shape.push_back(parseInteger(word).value_or(-1));
    if (m_shape.back() < 0 || words.size() > kMostAxes) fail("the shape of the NumPy array is damaged");
  }
}

void NumpyArray::fail(const std::string& cause) const { throw FileError(m_name, cause); }

}  // namespace dagchol::cli
