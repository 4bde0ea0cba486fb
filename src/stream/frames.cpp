// SPDX-License-Identifier: MPL-2.0
#include "stream/frames.h"

#include <array>
#include <cstring>

#include "stream/checksum.h"

namespace dagchol {
namespace {

constexpr std::array<char, 8> kSignature{'D', 'a', 'g', 'C', 'h', 'o', 'l', '\x1A'};

void requireLittleEndian() {
  const std::uint16_t one = 1;
  if (*reinterpret_cast<const char*>(&one) != 1) throw BadInput("save() and load() need a little-endian machine");
}

}  // namespace

FrameWriter::FrameWriter(ByteSink sink) : m_sink(sink) {
  requireLittleEndian();
  send(kSignature.data(), kSignature.size());
  send(&kFormatVersion, sizeof kFormatVersion);
}

void FrameWriter::send(const void* bytes, std::size_t size) const {
  if (size > 0 && !m_sink.write(m_sink.context, static_cast<const char*>(bytes), size))
    throw BadInput("the stream could not be written");
}

void FrameWriter::append(const char* bytes, std::size_t size) {
  while (size > 0) {
    const std::size_t piece = std::min(size, kMostFrameBytes - m_frame.size());
    m_frame.insert(m_frame.end(), bytes, bytes + piece);
    bytes += piece;
    size -= piece;
    if (m_frame.size() == kMostFrameBytes) flush();
  }
}

void FrameWriter::flush() {
  const auto length = static_cast<std::uint32_t>(m_frame.size());
  const std::uint64_t sum = checksum(m_frame.data(), length, m_frames++);
  send(&length, sizeof length);
  send(m_frame.data(), length);
  send(&sum, sizeof sum);
  m_frame.clear();
}

void FrameWriter::finish() {
  if (!m_frame.empty()) flush();
  flush();
}

FrameReader::FrameReader(ByteSource source) : m_source(source) {
  requireLittleEndian();
  std::array<char, kSignature.size()> signature{};
  receive(signature.data(), signature.size());
  if (signature != kSignature) throw BadInput("the stream is not one that save() has written, or its start is damaged");
  receive(&m_version, sizeof m_version);
  requireValid(m_version > 0, "its format version is 0");
  if (m_version > kFormatVersion) {
    throw BadInput("the stream has format version " + std::to_string(m_version) +
                   ", which is newer than this release's " + std::to_string(kFormatVersion));
  }
}

void FrameReader::receive(void* bytes, std::size_t size) const {
  if (size > 0 && !m_source.read(m_source.context, static_cast<char*>(bytes), size))
    throw BadInput("the stream is truncated, or could not be read");
}

void FrameReader::nextFrame() {
  std::uint32_t length = 0;
  receive(&length, sizeof length);
  requireValid(length <= kMostFrameBytes, "a frame is too long");
  m_frame.resize(length);
  receive(m_frame.data(), length);
  std::uint64_t sum = 0;
  receive(&sum, sizeof sum);
  requireValid(sum == checksum(m_frame.data(), length, m_frames++), "a checksum is wrong");
  m_next = 0;
}

void FrameReader::extract(char* bytes, std::size_t size) {
  while (size > 0) {
    if (m_next == m_frame.size()) nextFrame();
    requireValid(!m_frame.empty(), "it has less data than its lengths say");
    const std::size_t piece = std::min(size, m_frame.size() - m_next);
    std::memcpy(bytes, m_frame.data() + m_next, piece);
    m_next += piece;
    bytes += piece;
    size -= piece;
  }
}

void FrameReader::finish() {
  if (m_next == m_frame.size()) nextFrame();
  requireValid(m_frame.empty(), "it has more data than its lengths say");
}

}  // namespace dagchol
