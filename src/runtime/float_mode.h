// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "platform/float_control.h"

namespace dagchol {

/// Gives the calling thread a floating-point mode until the end of the scope. The bits of a result then depend
/// neither on the application's mode nor on which thread did the work, and a NaN never traps.
class FloatMode {
 public:
  /// Rounds to nearest. `flush` treats subnormal numbers as zero, which spares some processors a slow path.
  explicit FloatMode(bool flush = false) { m_before.makeStandard(flush); }
  ~FloatMode() { m_before.restore(); }
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

  /// Whether the calling thread flushes now.
  static bool flushes() { return platform::FloatControl().flushes(); }

 private:
  platform::FloatControl m_before;
};

}  // namespace dagchol
