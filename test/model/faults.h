// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <functional>

#include "model/subject.h"

namespace dagchol::model {

/// What the model throws when the solver is wrong.
struct Mismatch {
  std::string what;
};

inline void require(bool holds, const std::string& what) {
  if (!holds) throw Mismatch{what};
}

/// Something that goes wrong during one call.
struct Fault {
  enum class Kind { None, Cancel, ThrowFromCallback, FailAllocation, MemoryLimit };

  Kind kind = Kind::None;
  /// How many callbacks or allocations pass first; or the limit, in bytes.
  int when = 0;
};

/// Runs `call` with the fault. Returns whether that has interrupted it, and checks that the solver has then said so.
bool isInterrupted(Subject& subject, Fault fault, const std::function<void()>& call);

}  // namespace dagchol::model
