// SPDX-License-Identifier: MPL-2.0
#define BOOST_TEST_MODULE DagCholesky
#include <boost/test/unit_test.hpp>
#include <cstdio>
#include <cstdlib>

#include "support/test_hooks.h"

namespace {

/// Every test runs with the library's assertions on. One may fail in any thread, and where nothing may throw.
struct AssertInvariants {
  AssertInvariants() {
    dagchol::testHooks().onBrokenInvariant = [](const char* condition) {
      std::fprintf(stderr, "broken invariant: %s\n", condition);
      std::abort();
    };
  }
};

}  // namespace

BOOST_TEST_GLOBAL_FIXTURE(AssertInvariants);
