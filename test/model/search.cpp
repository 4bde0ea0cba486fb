// SPDX-License-Identifier: MPL-2.0
#include "model/search.h"

#include <boost/test/unit_test.hpp>
#include <numeric>

#include "model/history.h"
#include "support/executors.h"
#include "support/test_hooks.h"

namespace dagchol::model {
namespace {

constexpr int kStepsPerHistory = 30;
constexpr int kMostReported = 3;

std::vector<Step> drawSteps(unsigned seed) {
  using Kind = Step::Kind;
  const Kind kinds[] = {Kind::NewMatrix,  Kind::NewMatrix, Kind::NewMatrix, Kind::ChangeMatrix, Kind::ChangeMatrix,
                        Kind::AddTerm,    Kind::AddTerm,   Kind::AddTerm,   Kind::AddTerm,      Kind::RemoveTerm,
                        Kind::RemoveTerm, Kind::SetOption, Kind::SetOption, Kind::SetOption,    Kind::SetConstraint,
                        Kind::Query,      Kind::Query,     Kind::KeepView,  Kind::Copy,         Kind::Move,
                        Kind::SaveAndLoad};
  Random random(seed);
  std::vector<Step> steps;
  const auto add = [&](Kind kind) { steps.push_back({kind, static_cast<unsigned>(random.integer(0, 1 << 30))}); };
  for (int k = random.integer(0, 6); k > 0; --k) add(Kind::SetOption);
  add(Kind::NewMatrix);
  while (steps.size() < kStepsPerHistory)
    add(random.chance(0.01) ? Kind::Misuse : kinds[random.integer(0, std::size(kinds) - 1)]);
  return steps;
}

/// Two histories in five ask for a low-rank factor, and may change their minds.
std::vector<Step> withLowRank(std::vector<Step> steps, unsigned seed) {
  if (seed % 5 >= 2) return steps;
  for (const unsigned place : {steps.back().seed % kStepsPerHistory, 0U})
    steps.insert(steps.begin() + place, {Step::Kind::SetLowRank, steps[place].seed + 1});
  return steps;
}

/// Nothing if all is right, and else what went wrong after which steps.
std::optional<std::string> run(const Subject& prototype, unsigned seed, const std::vector<Step>& steps, Tally& tally) {
  // Every other history has the heap and holds short terms; every third runs its tasks in a random order.
  testHooks().lowThresholds = seed % 2 == 1;
  const test::ShuffledExecutor shuffled(seed, 3);
  std::optional<ExecutorOverride> override;
  if (seed % 3 == 0) override.emplace(shuffled);
  History history(prototype, tally);
  try {
    for (const Step step : steps) history.take(step);
  } catch (const Mismatch& mismatch) {
    return mismatch.what + history.log;
  } catch (const std::exception& error) {
    return std::string("exception: ") + error.what() + history.log;
  }
  return std::nullopt;
}

/// Leaves out ever shorter runs of steps, for as long as the rest still fails.
std::string shrink(const Subject& prototype, unsigned seed, std::vector<Step> steps, std::string failure) {
  Tally ignored;
  for (std::ptrdiff_t length = kStepsPerHistory / 2; length > 0;) {
    const std::size_t before = steps.size();
    for (auto first = static_cast<std::ptrdiff_t>(before) - length; first >= 0; first -= length) {
      std::vector<Step> fewer = steps;
      fewer.erase(fewer.begin() + first, fewer.begin() + first + length);
      if (const std::optional<std::string> still = run(prototype, seed, fewer, ignored))
        steps = fewer, failure = *still;
    }
    if (length > 1 || steps.size() == before) length /= 2;
  }
  return failure;
}

}  // namespace

void search(const Subject& prototype) {
  const char* const start = std::getenv("DAGCHOLESKY_FIRST_SEED");
  const auto first = static_cast<unsigned>(start ? std::strtoul(start, nullptr, 10) : 0);
  const unsigned count = test::seeds(200);
  Tally tally;
  int failures = 0;
  std::vector<unsigned> seeds(count);
  std::iota(seeds.begin(), seeds.end(), first);
  // These found rare faults: an unrefined fallback, cancellation in the pseudo-inverse, other bits after a load, a
  // stalled estimate of the condition, and growth in the inverse.
  seeds.insert(seeds.end(), {609, 2711, 2783, 4712, 2859, 3321, 4241});
  for (unsigned k = 0; k < seeds.size() && failures < kMostReported; ++k) {
    const unsigned seed = seeds[k];
    const std::vector<Step> steps = k < count ? withLowRank(drawSteps(seed), seed) : drawSteps(seed);
    if (const std::optional<std::string> failure = run(prototype, seed, steps, tally)) {
      ++failures;
      BOOST_ERROR(prototype.species.name << ", seed " << seed << ": " << shrink(prototype, seed, steps, *failure));
    }
  }
  testHooks().lowThresholds = false;
  BOOST_TEST_MESSAGE(prototype.species.name
                     << ": " << tally.checked << " states checked, " << tally.skipped << " skipped, "
                     << tally.interrupted << " interrupted, " << tally.updatedInPlace << " updated in place, "
                     << tally.singular << " singular, " << tally.lowRank << " of low rank, "
                     << tally.skippedPseudoInverses << " of " << tally.pseudoInverses << " pseudo-inverses skipped");
  if (failures > 0 || count < 10) return;
  BOOST_TEST(tally.checked > 10 * count);
  BOOST_TEST(tally.skipped < tally.checked / (prototype.species.isSingle ? 5 : 10) + 40);
  BOOST_TEST(tally.skippedPseudoInverses <= tally.pseudoInverses / 3 + 15);
  BOOST_TEST(tally.lowRank > count / 2);
  BOOST_TEST((tally.interrupted > count / 10 && tally.updatedInPlace > count && tally.singular > count / 10));
}

}  // namespace dagchol::model
