// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol {

/// What a test program may switch on, while no solver is at work. The library that it tests is the one that users get.
struct TestHooks {
  /// Told of every DAGCHOL_ASSERT that fails. While it is null, no assertion is evaluated.
  void (*onBrokenInvariant)(const char* condition) = nullptr;
  /// Sends small matrices down the paths of large ones: the heap, rank updates that are too wide to assemble, and
  /// the low-rank factor.
  bool lowThresholds = false;
};

TestHooks& testHooks();

}  // namespace dagchol

/// States an invariant, which the tests check.
#define DAGCHOL_ASSERT(condition)                                                                                  \
  (::dagchol::testHooks().onBrokenInvariant && !(condition) ? ::dagchol::testHooks().onBrokenInvariant(#condition) \
                                                            : void())
