// SPDX-License-Identifier: MPL-2.0
#include "update/product_form.h"

#include <algorithm>
#include <array>

#include "factor/stability.h"

namespace dagchol {
namespace {

template <class Scalar>
using Two = std::array<Scalar, 2>;

template <class Scalar>
Two<Scalar> multiply(const PivotPair<Scalar>& block, const Two<Scalar>& x, bool hermitian) {
  return {times(block.a, x[0]) + times(mirror(block.b, hermitian), x[1]), times(block.b, x[0]) + times(block.c, x[1])};
}

}  // namespace

template <class Scalar>
void ProductForm<Scalar>::clear() {
  for (const Pivot& pivot : m_pivots) std::fill_n(m_placeOf.begin() + pivot.position, 1 + pivot.isPair, kNone);
  m_pivots.clear();
  m_updates.clear();
  m_entries = 0;
}

template <class Scalar>
auto ProductForm<Scalar>::pivotAt(Index position, OldPivot oldPivot) -> Pivot& {
  if (m_placeOf[position] == kNone) {
    const Pivot& pivot = m_pivots.emplace_back(oldPivot(position));
    std::fill_n(m_placeOf.begin() + pivot.position, 1 + pivot.isPair, sizeOf(m_pivots) - 1);
  }
  return m_pivots[m_placeOf[position]];
}

template <class Scalar>
template <class Filled>
void ProductForm<Scalar>::applyInverse(const Update& update, Vectors<Scalar> y, Index which,
                                       const Filled& filled) const {
  Scalar sum = 0;
  Scalar pending = 0;
  for (const Term& term : update) {
    const Scalar given = y.get(term.position, which);
    if (given == Scalar(0) && sum == Scalar(0) && pending == Scalar(0)) continue;
    const Scalar value = given - times(term.p, sum);
    y.set(term.position, which, value);
    if (given == Scalar(0)) filled(term.position);
    pending += times(mirror(term.beta, m_form.hermitian), value);
    if (!term.opensPair) sum += std::exchange(pending, Scalar(0));
  }
}

// With tau = 1 / sigma + the sum of p' D^-1 p over the earlier blocks, a block becomes D + p p' / tau. Only
// cancellation in that sum loses digits, and an update of a definite matrix has none.
template <class Scalar>
bool ProductForm<Scalar>::factorizeMiddle(const std::vector<Scalar>& dense, const std::vector<Index>& positions,
                                          RealOf<Scalar> sigma, OldPivot oldPivot, Update& update) {
  const bool hermitian = m_form.hermitian;
  const auto real = [=](Scalar value) { return hermitian ? Scalar(std::real(value)) : value; };
  const double growth = mostGrowth<Scalar>();
  Scalar tau = 1 / sigma;
  double moduli = magnitude(tau);
  for (const Index position : positions) {
    if (dense[position] == Scalar(0) || (!update.empty() && position <= update.back().position)) continue;
    Pivot& pivot = pivotAt(position, oldPivot);
    PivotPair<Scalar>& block = pivot.now;
    const Two<Scalar> p{dense[pivot.position], pivot.isPair ? dense[pivot.position + 1] : Scalar(0)};
    const Two<Scalar> q =
        pivot.isPair ? multiply(block.inverse(hermitian), p, hermitian) : Two<Scalar>{over(p[0], block.a)};
    const Two<Scalar> terms{times(mirror(p[0], hermitian), q[0]), times(mirror(p[1], hermitian), q[1])};
    const Scalar next = tau + real(terms[0] + terms[1]);
    moduli += magnitude(terms[0]) + magnitude(terms[1]);
    if (pivot.isPair) {
      const auto share = [&](int row, int col) { return over(times(p[row], mirror(p[col], hermitian)), tau); };
      block = {block.a + real(share(0, 0)), block.b + share(1, 0), block.c + real(share(1, 1))};
    } else {
      block.a = times(block.a, over(next, tau));
    }
    const RealOf<Scalar> largest = std::max({magnitude(block.a), magnitude(block.b), magnitude(block.c)});
    const RealOf<Scalar> least = pivot.isPair ? magnitude(block.relativeDeterminant(hermitian)) * magnitude(block.b) /
                                                    largest * magnitude(block.b)
                                              : largest;
    pivot.peak = std::max(pivot.peak, largest);
    if (!(moduli <= growth * magnitude(next) && pivot.peak <= growth * least && std::isfinite(pivot.peak)))
      return false;
    tau = next;
    update.push_back({pivot.position, pivot.isPair, p[0], over(q[0], tau)});
    if (pivot.isPair) update.push_back({pivot.position + 1, false, p[1], over(q[1], tau)});
  }
  return true;
}

template <class Scalar>
bool ProductForm<Scalar>::add(Index size, std::vector<Index> positions, const std::vector<Scalar>& p,
                              RealOf<Scalar> sigma, OldPivot oldPivot) {
  if (sizeOf(m_placeOf) != size) m_placeOf.assign(size, kNone);
  // Taken out while it is not zero, so that an exception leaves none behind.
  std::vector<Scalar> dense = std::exchange(m_dense, {});
  dense.resize(size);
  for (std::size_t k = 0; k < p.size(); ++k) dense[positions[k]] = p[k];
  for (const Update& update : m_updates) {
    applyInverse(update, {reinterpret_cast<RealOf<Scalar>*>(dense.data()), 1}, 0,
                 [&](Index k) { positions.push_back(k); });
  }
  if (positions.size() > p.size()) std::sort(positions.begin(), positions.end());
  Update update;
  update.reserve(positions.size());
  const bool stable = factorizeMiddle(dense, positions, sigma, oldPivot, update);
  for (const Index k : positions) dense[k] = 0;
  m_dense = std::move(dense);
  m_entries += sizeOf(update);
  m_updates.push_back(std::move(update));
  return stable;
}

template <class Scalar>
void ProductForm<Scalar>::afterForward(Vectors<Scalar> y) const {
  for (Index r = 0; r < y.width; ++r) {
    for (const Update& update : m_updates) applyInverse(update, y, r, [](Index) {});
  }
  if (m_form.withDiagonal) return;
  // The halves of L L' share the new pivots between them.
  for (const Pivot& pivot : m_pivots) {
    const Scalar root = std::sqrt(over(pivot.old.a, pivot.now.a));
    for (Index r = 0; r < y.width; ++r) y.set(pivot.position, r, times(y.get(pivot.position, r), root));
  }
}

template <class Scalar>
void ProductForm<Scalar>::beforeBackward(Vectors<Scalar> y) const {
  const bool hermitian = m_form.hermitian;
  const auto multiplyBy = [&](const Pivot& pivot, const PivotPair<Scalar>& block) {
    const Index k = pivot.position;
    for (Index r = 0; r < y.width; ++r) {
      const Two<Scalar> x = multiply(block, {y.get(k, r), pivot.isPair ? y.get(k + 1, r) : Scalar(0)}, hermitian);
      for (Index j = 0; j <= pivot.isPair; ++j) y.set(k + j, r, x[j]);
    }
  };
  for (const Pivot& pivot : m_pivots) {
    const Scalar single = m_form.withDiagonal ? over(Scalar(1), pivot.now.a)
                                              : over(std::sqrt(over(pivot.old.a, pivot.now.a)), pivot.old.a);
    multiplyBy(pivot, pivot.isPair ? pivot.now.inverse(hermitian) : PivotPair<Scalar>{single, 0, 0});
  }
  for (Index r = 0; r < y.width; ++r) {
    for (auto update = m_updates.rbegin(); update != m_updates.rend(); ++update) {
      Scalar sum = 0;
      Scalar pending = 0;
      for (auto term = update->rbegin(); term != update->rend(); ++term) {
        if (!term->opensPair) sum += std::exchange(pending, Scalar(0));
        const Scalar value = y.get(term->position, r) - times(term->beta, sum);
        y.set(term->position, r, value);
        pending += times(mirror(term->p, hermitian), value);
      }
    }
  }
  // The backward half divides by the old pivots.
  for (const Pivot& pivot : m_pivots) multiplyBy(pivot, pivot.old);
}

DAGCHOL_INSTANTIATE(ProductForm);

}  // namespace dagchol
