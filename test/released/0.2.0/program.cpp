// SPDX-License-Identifier: MPL-2.0
// Written against release 0.2.0, and never edited. It uses every public class, member and option that this release
// added.
#include "runtimes.h"
#include "sequences.h"
#include "solving.h"

int main() try {
  using namespace released;
  reportsAndTargets();
  singularSystems();
  inverseBlocks();
  eitherMode();
  views();

  rankUpdates<LLT>();
  rankUpdates<LDLT>();
  copiesAndStreams<LLT>();
  copiesAndStreams<LDLT>();
  changingPatterns();
  mixedPrecision();

  runtimes();
  severalRanks();

  std::printf("release 0.2.0: %d of %d checks hold\n", checks - failures, checks);
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "release 0.2.0: %s\n", error.what());
  return 1;
}
