// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "model/expectation.h"
#include "model/faults.h"

namespace dagchol::model {

/// Puts queries to a solver whose factorization has succeeded, and compares every component of the answers with the
/// reference. It throws Mismatch.
class Checks {
 public:
  Checks(Subject& subject, const Expectation& expected, Random& random)
      : m_subject(subject), m_expected(expected), m_whole(expected.whole), m_random(random), m_order(subject.rows()) {}

  /// In a random order, since each may leave something cached.
  void all();
  /// One group of queries, in which the first call meets the fault.
  void one(Fault fault);

  /// Whether a pseudo-inverse has been asked for, and whether it was too ill-conditioned to be checked.
  bool hadPseudoInverse = false;
  bool skippedPseudoInverse = false;

 private:
  struct Interrupted {};
  using Group = void (Checks::*)();
  std::vector<Group> groups() const;

  std::optional<Grid> ask(Query query, const Grid& first = {}, const Grid& second = {});
  /// The same, for a query that must leave `Success`.
  std::optional<Grid> answer(Query query, const Grid& first = {}, const Grid& second = {});
  /// Right-hand sides in the units of the rows.
  Grid randomLoads();
  Grid rounded(const Grid& grid) const;
  /// The rounding unit, times what growth may add.
  long double tolerance() const;
  long double toleranceOfShownFactor() const;
  /// For x = A^-1 b.
  Grid boundOn(const Reference& reference, const Grid& x) const;
  void compare(const Grid& found, const Grid& right, const Grid& bound, const std::string& what) const;

  // checks.cpp
  void solves();
  void report();
  void tinyComponents();
  void determinants();
  void inertia();
  void inverse();
  void product();
  void condition();
  void misuse();
  // factor_checks.cpp
  void factor();
  void halves();
  void condensation();
  // singular_checks.cpp
  void singular();
  void pseudoInverseOfRegular();
  void pseudoInverseOfSingular();
  void noWholeFactor();
  void survives();

  Subject& m_subject;
  const Expectation& m_expected;
  const Reference& m_whole;
  Random& m_random;
  int m_order;
  Fault m_fault;
};

/// After a failure every number is NaN, and the status stays.
void checkWithoutFactor(Subject& subject, Random& random);

}  // namespace dagchol::model
