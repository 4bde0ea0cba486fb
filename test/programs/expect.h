// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdio>

/// Returns the number of checks that have failed so far.
inline int expect(bool holds, int line) {
  static int failures = 0;
  if (!holds) std::printf("the check at line %d has failed\n", line);
  return failures += holds ? 0 : 1;
}

#define EXPECT(condition) expect(condition, __LINE__)
