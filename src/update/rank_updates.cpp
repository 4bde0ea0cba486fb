// SPDX-License-Identifier: MPL-2.0
#include "update/rank_updates.h"

#include "analysis/cost_model.h"

namespace dagchol {
namespace {

/// The product form may have this share of the entries of L. More spares factorizations, and slows every solve.
constexpr double kProductShare = 1.0 / 16;
/// Below this many entries, or seconds, it costs less than the analysis of a grown pattern, however small the factor.
constexpr double kAlwaysKept = 4096;
constexpr double kAlwaysQuicker = 20e-6;

template <class Scalar>
typename ProductForm<Scalar>::Pivot pivotOf(const Plan<Scalar>& plan, Index position) {
  PivotPair<Scalar> block{1, 0, 0};
  bool isPair = false;
  if (plan.columns) {
    block.a = plan.columns->pivots[position];
  } else if (const Diagonal<Scalar>& diagonal = plan.nodal->diagonal; plan.nodal->form.withDiagonal) {
    if (position > 0 && diagonal.startsPair(position - 1)) --position;
    isPair = diagonal.startsPair(position);
    block.a = diagonal.pivots[position];
    if (isPair) block = {block.a, diagonal.subdiagonal[position], diagonal.pivots[position + 1]};
  }
  return {position, isPair, block, block, std::max({magnitude(block.a), magnitude(block.b), magnitude(block.c)})};
}

}  // namespace

template <class Scalar>
void RankUpdates<Scalar>::clear() {
  calls.clear();
  modification = {};
  productForm.clear();
}

template <class Scalar>
bool RankUpdates<Scalar>::changesInertia() const {
  return std::any_of(productForm.pivots().begin(), productForm.pivots().end(),
                     [](const auto& pivot) { return (std::real(pivot.now.a) < 0) != (std::real(pivot.old.a) < 0); });
}

template <class Scalar>
void RankUpdates<Scalar>::writePivots(const Factorizer<Scalar>& base, Scalar* diagonal, Scalar* subdiagonal) const {
  const Plan<Scalar>& plan = *base.plan;
  const bool moved = plan.nodal && &plan.order() != &plan.nodal->order();
  const Array<Index> shown = moved ? inversePermutation(plan.order()) : Array<Index>();
  for (const auto& pivot : productForm.pivots()) {
    const Index k = moved ? shown[plan.nodal->order()[pivot.position]] : pivot.position;
    diagonal[k] = base.form.withDiagonal ? pivot.now.a : diagonal[k] * std::sqrt(pivot.now.a / pivot.old.a);
    if (pivot.isPair) subdiagonal[k] = pivot.now.b, diagonal[k + 1] = pivot.now.c;
  }
}

template <class Scalar>
bool RankUpdates<Scalar>::updateFactor(const Factorizer<Scalar>& base, const Call& call, const Settings& settings,
                                       SolveMemory<Scalar>& memory) {
  const Plan<Scalar>& plan = *base.plan;
  const auto stored = static_cast<double>(plan.storedEntries());
  const double factorization = kAlwaysQuicker + std::max(plan.seconds(), cost::kEntry * stored);
  const PathSolver<Scalar> solver(base, settings, memory);
  const auto oldPivot = [&](Index position) { return pivotOf(plan, position); };
  const Index columns = call.w.count();
  double spent = 0;
  for (Index first = 0; first < columns; first += Vectors<Scalar>::kMostWidth) {
    const Index end = std::min(first + Vectors<Scalar>::kMostWidth, columns);
    const Reach reach = solver.reachOf(call.w.rows(first, end));
    const Vectors<Scalar> y = solver.forward(call.w, first, end, reach);
    if (!productForm.add(base.pattern().size(), reach.positions, y, end - first, call.sigma, oldPivot)) return false;
    const auto entries = static_cast<double>(productForm.entries());
    spent += (reach.entries / 2 + entries) * (cost::kSolveEntry + cost::kSolveEntryAgain * (end - first - 1));
    // The columns that are left will cost at least what these have.
    if (entries > kAlwaysKept + kProductShare * stored || spent / end * (columns - end) > factorization) return false;
  }
  return base.form.withDiagonal || !base.form.hermitian || !changesInertia();
}

template <class Scalar>
bool RankUpdates<Scalar>::add(Factorizer<Scalar>& base, bool finished, Call call, const Settings& settings,
                              SolveMemory<Scalar>& memory) {
  modification.add(base.pattern(), base.values, base.form.hermitian, call.w, call.sigma);
  calls.push_back(std::move(call));
  // An update of a singular factor would divide by its zero pivots.
  if (!finished || base.findings.doubtfulPivots > 0 || !base.constraints.schur.empty()) return false;
  return calls.back().sigma == 0 || updateFactor(base, calls.back(), settings, memory);
}

DAGCHOL_INSTANTIATE(RankUpdates);

}  // namespace dagchol
