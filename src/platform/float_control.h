// SPDX-License-Identifier: MPL-2.0
#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#else
#include <cfenv>
#endif

// The calling thread's rounding, traps and treatment of subnormal numbers.
namespace dagchol::platform {

#if defined(__x86_64__) || defined(_M_X64)

/// The register is read and written directly, which is many times as quick as <cfenv>.
class FloatControl {
 public:
  /// Replaces these settings by rounding to nearest, without traps.
  void makeStandard(bool flush) const {
    const unsigned wanted = kStandard | (flush ? kFlush : 0);
    if ((m_saved & ~kFlags) != wanted) _mm_setcsr(wanted);
  }
  void restore() const {
    if (_mm_getcsr() != m_saved) _mm_setcsr(m_saved);
  }
  bool flushes() const { return (m_saved & kFlush) != 0; }

 private:
  static constexpr unsigned kStandard = 0x1F80;
  static constexpr unsigned kFlush = 0x8040;
  static constexpr unsigned kFlags = 0x3F;
  unsigned m_saved = _mm_getcsr();
};

#else

class FloatControl {
 public:
  FloatControl() { std::fegetenv(&m_saved); }
  void makeStandard(bool /*flush*/) const { std::fesetenv(FE_DFL_ENV); }
  void restore() const { std::fesetenv(&m_saved); }
  bool flushes() const { return false; }

 private:
  std::fenv_t m_saved{};
};

#endif

}  // namespace dagchol::platform
