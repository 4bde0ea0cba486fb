// SPDX-License-Identifier: MPL-2.0
#include "solve/singular_solve.h"

#include <optional>

#include "solve/null_space.h"

namespace dagchol {
namespace {

/// A residual of this power of the rounding unit, relative to b, shows a solution: 5e-7 in double precision.
constexpr double kExplainedExponent = 0.4;
/// If both solves leave more of b than this, the system is inconsistent, and there is no need to refine the pinned one.
constexpr double kPlainlyInconsistent = 0.01;
/// An x within this factor of the least size of any solution is of ordinary size. Lower sends more solves round twice.
constexpr double kOrdinarySize = 128;
/// A pinned solution replaces a good one only if that is this many times longer.
constexpr double kSwamped = 8;
/// The rounding errors of a pinned solve are spread for at most so many pivots. It takes a vector for each.
constexpr Index kMostNullVectors = 64;
/// The steps that a pinned solve may take, whatever the options say.
constexpr int kPinnedSteps = 3;
/// In rounding units: a backward error that shows a consistent system.
constexpr double kConsistent = 1024;

/// What the residual says about one x. Its norms are those of the equilibrated system.
struct Review {
  BackwardError error;
  /// |b - A x| / |b| in the 2-norm, with the rounding errors of that residual. For a long x it may be zero by luck.
  double unexplained = 0;
  /// The largest entry of x.
  double size = 0;
  /// A lower bound on that for every solution, since they all have the same x'b.
  double leastSize = 0;
  /// Whether no row's residual exceeds the rounding errors of all rows together.
  bool isNoise = false;
};

template <class Scalar>
class SingularSolver {
  using Real = RealOf<Scalar>;
  static constexpr double kUnit = kEpsilon<Scalar>;

 public:
  SingularSolver(const System<Scalar>& system, const DoubtfulPivots<Scalar>& doubtful, RefinementGoal goal,
                 SolveMemory& memory)
      : m_pinned{system.matrix, doubtful.solvePinned, system.scaleOf},
        m_unknowns(doubtful.unknowns),
        m_goal(goal),
        m_memory(memory),
        m_size(system.size()),
        m_residual(memory.review.reserveFor<Scalar>(Offset{3} * m_size)),
        m_other(m_residual + m_size),
        m_bound(reinterpret_cast<Real*>(m_other + m_size)) {}

  /// Judges the x that the factor has given, and replaces it if the pinned solve does better.
  SolveResult settle(const Scalar* b, Scalar* x) {
    const Review first = review(b, x);
    const bool isExplained = first.unexplained <= std::pow(kUnit, kExplainedExponent);
    const bool isGood = isExplained && (m_goal.mostSteps == 0 || first.error.lenient <= m_goal.enough(kUnit));
    // Nothing mends a right-hand side with a NaN in it.
    if ((isGood && first.size <= kOrdinarySize * first.leastSize) || !std::all_of(b, b + m_size, isFinite<Scalar>))
      return resultOf(first, true);

    m_pinned.solve({b, m_size, 1}, {m_other, m_size, 1});
    Review second = review(b, m_other);
    const bool isSwamped = !(first.size <= kSwamped * second.size);
    const bool mayBeConsistent =
        first.unexplained <= kPlainlyInconsistent || second.unexplained <= kPlainlyInconsistent;
    if ((isGood && !isSwamped) || !mayBeConsistent) return resultOf(first, isExplained);

    const bool spreads = sizeOf(m_unknowns) <= kMostNullVectors;
    // If the first solution is going to stay, the second need only show that the system is consistent.
    const double target = !isSwamped && first.error.lenient <= RefinementGoal().enough(kUnit) ? kConsistent * kUnit : 0;
    spreads ? refineSpreading(b, target) : refine(m_pinned, b, target);
    second = review(b, m_other);
    const bool isConsistent = second.error.lenient <= kConsistent * kUnit ||
                              (!spreads && second.isNoise && second.error.lenient <= std::sqrt(kUnit));
    if (!isConsistent) return resultOf(first, isExplained);
    if (!isSwamped && first.error.lenient <= second.error.lenient) return resultOf(first, true);
    std::copy_n(m_other, m_size, x);
    return resultOf(second, true);
  }

 private:
  SolveResult resultOf(const Review& found, bool isSolution) const {
    const double error = found.error.lenient;
    return {{error, 0, isSolution && error <= m_goal.enough(kUnit)}, found.error.strict, isSolution};
  }

  Review review(const Scalar* b, const Scalar* x) {
    Review found{backwardError(m_pinned, b, x, m_residual, m_bound)};
    double largest = 0;
    for (Index k = 0; k < m_size; ++k) largest = std::max(largest, magnitude(b[k]) * m_pinned.scaleOf(k));
    if (largest == 0) return found;
    // In units of about b's largest entry, so that no square is out of range.
    double squares = 0;
    double squaresOfB = 0;
    double sumOfB = 0;
    double sumOfBounds = 0;
    double largestResidual = 0;
    DoubleOf<Scalar> product = 0;
    const double unit = 1 / powerOfTwoBelow<double>(largest);
    for (Index k = 0; k < m_size; ++k) {
      const double scale = m_pinned.scaleOf(k);
      const double residual = magnitude(m_residual[k]) * scale * unit;
      const double right = magnitude(b[k]) * scale * unit;
      const double bound = m_bound[k] * scale * unit;
      squares += residual * residual + kUnit * bound * kUnit * bound;
      squaresOfB += right * right;
      sumOfB += right;
      sumOfBounds += bound;
      largestResidual = std::max(largestResidual, residual);
      found.size = std::max(found.size, magnitude(x[k]) / scale * unit);
      product += times(DoubleOf<Scalar>(mirror(x[k], m_pinned.matrix.hermitian)) * unit, DoubleOf<Scalar>(b[k]) * unit);
    }
    found.unexplained = std::sqrt(squares / squaresOfB);
    found.leastSize = std::max(largest * unit, std::abs(product) / sumOfB);
    found.isNoise = largestResidual <= RefinementGoal().enough(kUnit) * sumOfBounds;
    if (!std::isfinite(squares)) found.size = HUGE_VAL;
    return found;
  }

  void refine(const System<Scalar>& system, const Scalar* b, double target) {
    solveRefined(system, {target, std::max(m_goal.mostSteps, kPinnedSteps)}, {b, m_size, 1}, {m_other, m_size, 1},
                 m_memory, Executor::serial());
  }

  /// Spreads what the pinned rows would take over all rows, in proportion to their bounds.
  void refineSpreading(const Scalar* b, double target) {
    const Index count = sizeOf(m_unknowns);
    if (m_null.empty()) {
      m_null.resize(Offset{m_size} * count);
      findNullVectors(m_pinned, m_unknowns, {m_null.data(), m_size, count});
    }
    double largest = 0;
    for (Index k = 0; k < m_size; ++k) largest = std::max(largest, m_bound[k] * m_pinned.scaleOf(k));
    Array<Real> weight(m_size);
    for (Index k = 0; k < m_size; ++k)
      weight[k] = std::max(m_bound[k], static_cast<Real>(kUnit * largest / m_pinned.scaleOf(k)));
    const Balancer<Scalar> balancer({m_null.data(), m_size, count}, m_pinned.matrix.hermitian, std::move(weight));
    const auto spreadAndSolve = [&](Columns<const Scalar> residual, Columns<Scalar> step) {
      balancer.solve(m_pinned, residual, step);
    };
    refine({m_pinned.matrix, spreadAndSolve, m_pinned.scaleOf}, b, target);
  }

  const System<Scalar> m_pinned;
  const Array<Index>& m_unknowns;
  RefinementGoal m_goal;
  SolveMemory& m_memory;
  Index m_size;
  /// Of the last review.
  Scalar* m_residual;
  /// The pinned solution.
  Scalar* m_other;
  Real* m_bound;
  /// The null vectors, once a column has needed them.
  Array<Scalar> m_null;
};

}  // namespace

template <class Scalar>
SolveResult solveSingular(const System<Scalar>& given, const DoubtfulPivots<Scalar>& doubtful, RefinementGoal goal,
                          Columns<const Scalar> b, Columns<Scalar> x, SolveMemory& memory, const Executor& executor) {
  const SolveRoom room(memory.original, b.count);
  b = room.preserve(b, x, given.size());
  // Each takes a root, and is asked for many times.
  auto* const scales = memory.scales.reserveFor<double>(given.size());
  for (Index k = 0; k < given.size(); ++k) scales[k] = given.scaleOf(k);
  const auto scaleOf = [scales](Index unknown) { return scales[unknown]; };
  const System<Scalar> system{given.matrix, given.solve, scaleOf};
  SolveResult result;
  if (goal.mostSteps > 0) {
    result.report.steps = solveRefined(system, goal, b, x, memory, executor).report.steps;
  } else {
    system.solve(b, x);
  }
  SingularSolver<Scalar> solver(system, doubtful, goal, memory);
  // A doubtful pivot that was kept may be a true one, as where the pins hardly hold a slender body.
  const bool keepsSome = doubtful.free && !doubtful.free->empty() && doubtful.free->size() < doubtful.unknowns.size();
  std::optional<SingularSolver<Scalar>> withFewerPins;
  if (keepsSome) withFewerPins.emplace(system, DoubtfulPivots<Scalar>{*doubtful.free, system.solve}, goal, memory);
  for (Offset r = 0; r < b.count; ++r) {
    const SolveResult settled = solver.settle(b.column(r), x.column(r));
    result.include(settled.isSolution || !keepsSome ? settled : withFewerPins->settle(b.column(r), x.column(r)));
  }
  return result;
}

#define DAGCHOL_DEFINE(Scalar)                                                                             \
  template SolveResult solveSingular(const System<Scalar>&, const DoubtfulPivots<Scalar>&, RefinementGoal, \
                                     Columns<const Scalar>, Columns<Scalar>, SolveMemory&, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
