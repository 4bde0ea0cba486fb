// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cfenv>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace dagchol {

/// Gives the calling thread a floating-point mode until the end of the scope. The bits of a result then depend
/// neither on the application's mode nor on which thread did the work, and a NaN never traps.
class FloatMode {
 public:
  /// Rounds to nearest. `flush` treats subnormal numbers as zero, which spares some processors a slow path.
  explicit FloatMode(bool flush = false) {
#if defined(__x86_64__)
    const unsigned wanted = kStandard | (flush ? kFlush : 0);
    if ((m_saved & ~kFlags) != wanted) _mm_setcsr(wanted);
#else
    static_cast<void>(flush);
    std::fegetenv(&m_saved);
    std::fesetenv(FE_DFL_ENV);
#endif
  }

  ~FloatMode() {
#if defined(__x86_64__)
    if (_mm_getcsr() != m_saved) _mm_setcsr(m_saved);
#else
    std::fesetenv(&m_saved);
#endif
  }

  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

  /// Whether the calling thread flushes now.
  static bool flushes() {
#if defined(__x86_64__)
    return (_mm_getcsr() & kFlush) != 0;
#else
    return false;
#endif
  }

 private:
#if defined(__x86_64__)
  static constexpr unsigned kStandard = 0x1F80;
  static constexpr unsigned kFlush = 0x8040;
  static constexpr unsigned kFlags = 0x3F;
  unsigned m_saved = _mm_getcsr();
#else
  std::fenv_t m_saved{};
#endif
};

}  // namespace dagchol
