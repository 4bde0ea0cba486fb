// SPDX-License-Identifier: MPL-2.0
#include "programs/io/lines/text_decoder.h"

#include <string_view>
#include <utility>

namespace dagchol::cli {
namespace {

constexpr unsigned kByteOrderMark = 0xfeff;

/// Characters beyond 16 bits only ever appear in comments and messages, so their low bits are enough.
void appendUtf8(unsigned unit, std::string& text) {
  if (unit < 0x80) {
    text += static_cast<char>(unit);
    return;
  }
  if (unit < 0x800) {
    text += static_cast<char>(0xc0 | unit >> 6);
  } else {
    text += static_cast<char>(0xe0 | (unit >> 12 & 0x0f));
    text += static_cast<char>(0x80 | (unit >> 6 & 0x3f));
  }
  text += static_cast<char>(0x80 | (unit & 0x3f));
}

}  // namespace

TextDecoder::TextDecoder(ByteSource source) : m_source(std::move(source)) {
  while (m_pending.size() < 4 && readBlock()) {
  }
  detectEncoding();
}

bool TextDecoder::appendTo(std::string& text) {
  if (m_pending.size() < m_unitBytes && !readBlock()) return false;
  const std::size_t whole = m_pending.size() - m_pending.size() % m_unitBytes;
  if (m_unitBytes == 1) {
    text += m_pending;
  } else {
    for (std::size_t position = 0; position < whole; position += m_unitBytes) appendUtf8(unitAt(position), text);
  }
  m_pending.erase(0, whole);
  return true;
}

bool TextDecoder::readBlock() {
  if (m_atEnd) return false;
  constexpr std::size_t kBlockBytes = 1 << 16;
  const std::size_t kept = m_pending.size();
  m_pending.resize(kept + kBlockBytes);
  m_pending.resize(kept + m_source(m_pending.data() + kept, kBlockBytes));
  m_atEnd = m_pending.size() == kept;
  return !m_atEnd;
}

// The first character is a byte-order mark or ASCII, and no narrow text reads as one of those in a wide encoding.
void TextDecoder::detectEncoding() {
  for (const std::size_t unitBytes : {4, 2}) {
    if (m_pending.size() < unitBytes) continue;
    for (const bool bigEndian : {false, true}) {
      m_unitBytes = unitBytes;
      m_bigEndian = bigEndian;
      const unsigned first = unitAt(0);
      if (first == kByteOrderMark) m_pending.erase(0, unitBytes);
      if (first == kByteOrderMark || (first > 0 && first < 0x80)) return;
    }
  }
  m_unitBytes = 1;
  constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
  if (m_pending.compare(0, kUtf8Mark.size(), kUtf8Mark) == 0) m_pending.erase(0, kUtf8Mark.size());
}

unsigned TextDecoder::unitAt(std::size_t position) const {
  unsigned unit = 0;
  for (std::size_t byte = 0; byte < m_unitBytes; ++byte) {
    unit = unit << 8 | static_cast<unsigned char>(m_pending[position + (m_bigEndian ? byte : m_unitBytes - 1 - byte)]);
  }
  return unit;
}

}  // namespace dagchol::cli
