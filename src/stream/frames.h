// SPDX-License-Identifier: MPL-2.0
// The envelope of a stored solver: a signature, a version, and checksummed frames. doc/stored-format.md specifies it.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "Eigen/src/DagCholesky/Engine.h"
#include "support/bad_input.h"
#include "support/types.h"

namespace dagchol {

inline constexpr std::uint32_t kFormatVersion = 3;
inline constexpr std::size_t kMostFrameBytes = 1 << 18;

/// Throws BadInput, as every refusal of a stream does, unless the condition holds.
inline void requireValid(bool holds, const char* what) {
  if (!holds) throw BadInput(std::string("the stream is damaged: ") + what);
}

class FrameWriter {
 public:
  explicit FrameWriter(ByteSink sink);

  template <class T>
  void put(T value) {
    put(&value, 1);
  }
  template <class T>
  void put(const T* values, std::size_t count) {
    append(reinterpret_cast<const char*>(values), count * sizeof(T));
  }
  template <class T>
  void putAll(const Array<T>& values) {
    put(values.data(), values.size());
  }
  template <class Enum>
  void putByte(Enum value) {
    put(static_cast<std::uint8_t>(value));
  }
  /// With its length.
  template <class List>
  void putList(const List& list) {
    put(sizeOf(list));
    put(list.data(), list.size());
  }
  void finish();

 private:
  void append(const char* bytes, std::size_t size);
  void send(const void* bytes, std::size_t size) const;
  void flush();

  ByteSink m_sink;
  Array<char> m_frame;
  std::uint64_t m_frames = 0;
};

/// Hands out only bytes whose frame has passed its check, and reads nothing past the last frame.
class FrameReader {
 public:
  explicit FrameReader(ByteSource source);

  std::uint32_t version() const { return m_version; }

  template <class T>
  T get() {
    T value{};
    get(&value, 1);
    return value;
  }
  template <class T>
  void get(T* values, std::size_t count) {
    extract(reinterpret_cast<char*>(values), count * sizeof(T));
  }
  /// The vector grows as the bytes arrive, so a false count costs no memory.
  template <class T>
  Array<T> getAll(Offset count) {
    requireValid(count >= 0, "a length is negative");
    Array<T> values;
    for (Offset done = 0; done < count; done = static_cast<Offset>(values.size())) {
      const Offset next = std::min<Offset>(count, std::max<Offset>(16 * done, kMostFrameBytes));
      values.resizeUnset(next);
      get(values.data() + done, next - done);
    }
    return values;
  }
  template <class Enum>
  Enum getByte(Enum last) {
    const auto value = get<std::uint8_t>();
    requireValid(value <= static_cast<int>(last), "a flag or a choice is out of range");
    return static_cast<Enum>(value);
  }
  bool getFlag() { return getByte(true); }
  template <class T = Index>
  Array<T> getList() {
    return getAll<T>(get<Index>());
  }
  /// The diagonal of a scaling.
  template <class Real>
  Array<Real> getScale(Index size) {
    Array<Real> scale = getAll<Real>(size);
    requireValid(std::all_of(scale.begin(), scale.end(), [](Real value) { return value > 0 && std::isnormal(value); }),
                 "a scale is not a positive number");
    return scale;
  }
  void finish();

 private:
  void extract(char* bytes, std::size_t size);
  void receive(void* bytes, std::size_t size) const;
  void nextFrame();

  ByteSource m_source;
  std::uint32_t m_version = 0;
  Array<char> m_frame;
  std::size_t m_next = 0;
  std::uint64_t m_frames = 0;
};

}  // namespace dagchol
