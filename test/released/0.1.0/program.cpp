// SPDX-License-Identifier: MPL-2.0
// Written against release 0.1.0, and never edited. It uses every public class, member and option of that release.
#include "drop_in.h"
#include "members.h"
#include "options.h"

int main() try {
  using namespace released;
  dropInMembers<LLT>();
  dropInMembers<LDLT>();
  failuresAreReported();
  aSubclassOrders();
  otherClassesAndParameters();

  determinantsAndInverses<LLT>();
  determinantsAndInverses<LDLT>();
  condensation<LLT>();
  condensation<LDLT>();
  changedValues();
  givenOrders();
  pivoting();
  singularSystems();

  defaultOptions();
  orderingMethods();
  blocksKernelsAndThreads();
  statisticsAndTrace();
  memoryLimitAndProgress();
  pivotThresholdAndRefinement();

  std::printf("release 0.1.0: %d of %d checks hold\n", checks - failures, checks);
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "release 0.1.0: %s\n", error.what());
  return 1;
}
