// SPDX-License-Identifier: MPL-2.0
#include "stream/checksum.h"

#include <array>
#include <cstring>

namespace dagchol {
namespace {

using Word = std::uint64_t;

constexpr std::array<Word, 5> kPrimes{0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 0x85EBCA77C2B2AE63,
                                      0x27D4EB2F165667C5};

Word rotated(Word word, int bits) { return word << bits | word >> (64 - bits); }
Word mixed(Word state, Word input) { return rotated(state + input * kPrimes[1], 31) * kPrimes[0]; }

template <class Unsigned>
Word take(const char*& data) {
  Unsigned value = 0;
  std::memcpy(&value, data, sizeof value);
  data += sizeof value;
  return value;
}

}  // namespace

std::uint64_t checksum(const char* data, std::size_t size, std::uint64_t seed) {
  const char* const end = data + size;
  Word hash = seed + kPrimes[4];
  if (size >= 32) {
    Word a = seed + kPrimes[0] + kPrimes[1];
    Word b = seed + kPrimes[1];
    Word c = seed;
    Word d = seed - kPrimes[0];
    while (end - data >= 32) {
      a = mixed(a, take<Word>(data));
      b = mixed(b, take<Word>(data));
      c = mixed(c, take<Word>(data));
      d = mixed(d, take<Word>(data));
    }
    hash = rotated(a, 1) + rotated(b, 7) + rotated(c, 12) + rotated(d, 18);
    for (const Word lane : {a, b, c, d}) hash = (hash ^ mixed(0, lane)) * kPrimes[0] + kPrimes[3];
  }
  hash += size;
  while (end - data >= 8) hash = rotated(hash ^ mixed(0, take<Word>(data)), 27) * kPrimes[0] + kPrimes[3];
  if (end - data >= 4) hash = rotated(hash ^ take<std::uint32_t>(data) * kPrimes[0], 23) * kPrimes[1] + kPrimes[2];
  while (data < end) hash = rotated(hash ^ take<std::uint8_t>(data) * kPrimes[4], 11) * kPrimes[0];
  hash = (hash ^ hash >> 33) * kPrimes[1];
  hash = (hash ^ hash >> 29) * kPrimes[2];
  return hash ^ hash >> 32;
}

}  // namespace dagchol
