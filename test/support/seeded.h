// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <boost/test/unit_test.hpp>

#include "support/problems.h"

namespace dagchol::test {

/// Calls check(seed) for `count` seeds. It returns false to skip one, and at most `skippedShare` of them may be
/// skipped.
template <class Check>
void forSeeds(unsigned count, double skippedShare, const Check& check) {
  unsigned skipped = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    BOOST_TEST_CONTEXT("seed " << seed) { skipped += !check(seed); }
  }
  BOOST_TEST(skipped <= skippedShare * (count + 10), skipped << " of " << count << " seeds were skipped");
}

}  // namespace dagchol::test
