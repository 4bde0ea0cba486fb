// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <array>
#include <functional>

namespace dagchol::platform {

/// A C library that behaves as if the process were its own, as METIS does. It seeds rand(), installs handlers for
/// SIGTERM and SIGABRT that only its own thread survives, and raises SIGABRT when memory runs out.
struct Intruder {
  /// An address in each of the files that its code is in, or null.
  std::array<const void*, 2> code{};
  /// Whether it has a C library of its own, whose heap nothing else could use or trim.
  bool hasOwnHeap = false;
};

/// Runs call(), which calls the intruder, and keeps its effects from the host as far as the system allows. Calls from
/// several threads take turns. `call` must not throw.
void callFenced(const Intruder& intruder, const std::function<void()>& call);

}  // namespace dagchol::platform
