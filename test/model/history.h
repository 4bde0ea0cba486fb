// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "model/checks.h"

namespace dagchol::model {

/// One call, or a few that belong together. All that it draws follows from its seed, so steps can be left out.
struct Step {
  enum class Kind {
    NewMatrix,
    ChangeMatrix,
    AddTerm,
    RemoveTerm,
    SetOption,
    SetLowRank,
    SetConstraint,
    Query,
    KeepView,
    Copy,
    Move,
    SaveAndLoad,
    Misuse
  };

  Kind kind;
  unsigned seed;
};

/// What a run has met, so that a test can tell that it was not idle.
struct Tally {
  long checked = 0;
  /// Factorizations of which nothing is promised.
  long skipped = 0;
  long interrupted = 0;
  long updatedInPlace = 0;
  long singular = 0;
  long lowRank = 0;
  long pseudoInverses = 0;
  /// Units that are far apart can leave a pseudo-inverse with no digit to check.
  long skippedPseudoInverses = 0;
};

/// Takes a solver through steps, with the truth beside it.
class History {
 public:
  History(const Subject& prototype, Tally& tally);

  /// Takes a step and then checks every query. It throws Mismatch.
  void take(Step step);

  /// A line for each step so far.
  std::string log;

 private:
  /// What has been set, and waits for the next analysis or factorization.
  struct Pending {
    Setup setup;
    std::vector<int> schur;
    std::vector<int> permutation;
    double shiftOffset = 0;
    double shiftScale = 1;
  };

  void note(const std::string& words) { log += words + " "; }
  Fault drawFault();
  /// Runs a call that changes the solver. Returns false if a fault has interrupted it.
  bool change(const std::function<void()>& call);
  /// Follows a factorization or an update that was not interrupted.
  void concludeFactorization();
  void checkQueries();

  void passMatrix(Input input, Call call);
  void newMatrix();
  void addTerm();
  void removeTerm();
  void update(const Grid& w, double sigma);
  void setOption();
  void setLowRank();
  void setConstraint();
  void keepView();
  void copy();
  void move();
  void saveAndLoad();
  void misuse();
  /// The solver that takes this one's place must give its bits.
  void replaceBy(std::unique_ptr<Subject> other);

  std::unique_ptr<Subject> m_subject;
  Species m_species;
  Tally& m_tally;
  Random m_random{0};
  Pending m_pending;
  /// Unset if an interruption has left that open.
  std::optional<bool> m_isAnalysed = false;
  std::vector<int> m_schur;
  /// The last matrix that was passed, without the shift.
  std::optional<Input> m_input;
  /// The form of the present factor.
  bool m_withDiagonal;
  /// Set while there is a matrix to update, and while there is a factor.
  std::optional<Truth> m_truth;
  std::optional<Expectation> m_expected;
  /// Those of the last factorization. An update may factorize, or may not.
  std::optional<Setup> m_setupOfFactor;
};

}  // namespace dagchol::model
