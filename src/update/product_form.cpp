// SPDX-License-Identifier: MPL-2.0
#include "update/product_form.h"

#include <algorithm>
#include <array>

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
template <bool Backward, class Iterator>
void ProductForm<Scalar>::substitute(Iterator first, Iterator last, Vectors<Scalar> y) const {
  const auto taken = [](const Term& term) { return Backward ? term.beta : term.p; };
  const auto given = [this](const Term& term) { return mirror(Backward ? term.p : term.beta, m_form.hermitian); };
  const auto startsBlockOfTwo = [&](Iterator term) {
    return Backward ? term + 1 != last && term[1].opensPair : term->opensPair;
  };
  // The sum is not made to wait for the new value, which halves the chain of dependent operations.
  const auto run = [&](auto width) {
    std::array<Scalar, Vectors<Scalar>::kMostWidth> sums{};
    const Vectors<Scalar> x{y.data, width};
    for (Iterator term = first; term != last; ++term) {
      const Index k = term->position;
      const Scalar take = taken(*term);
      const Scalar give = given(*term);
      if (startsBlockOfTwo(term)) {
        const Term& other = *++term;
        for (Index r = 0; r < width; ++r) {
          x.set(k, r, x.get(k, r) - times(take, sums[r]));
          x.set(other.position, r, x.get(other.position, r) - times(taken(other), sums[r]));
          sums[r] += times(give, x.get(k, r)) + times(given(other), x.get(other.position, r));
        }
        continue;
      }
      const Scalar kept = Scalar(1) - times(give, take);
      for (Index r = 0; r < width; ++r) {
        const Scalar value = x.get(k, r);
        x.set(k, r, value - times(take, sums[r]));
        sums[r] = times(kept, sums[r]) + times(give, value);
      }
    }
  };
  y.width == 1 ? run(std::integral_constant<Index, 1>()) : run(y.width);
}

// With tau = 1 / sigma + the sum of p' D^-1 p over the earlier blocks, a block becomes D + p p' / tau. Only
// cancellation in that sum loses digits, and an update of a definite matrix has none.
template <class Scalar>
bool ProductForm<Scalar>::factorizeMiddle(Vectors<Scalar> y, Index which, const Array<Index>& positions,
                                          RealOf<Scalar> sigma, Limits limits, OldPivot oldPivot, Update& update) {
  const bool hermitian = m_form.hermitian;
  const auto real = [=](Scalar value) { return hermitian ? Scalar(std::real(value)) : value; };
  const double growth = limits.growth;
  Scalar tau = 1 / sigma;
  double moduli = magnitude(tau);
  for (const Index position : positions) {
    if (y.get(position, which) == Scalar(0) || (!update.empty() && position <= update.back().position)) continue;
    Pivot& pivot = pivotAt(position, oldPivot);
    PivotPair<Scalar>& block = pivot.now;
    const Two<Scalar> p{y.get(pivot.position, which), pivot.isPair ? y.get(pivot.position + 1, which) : Scalar(0)};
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
    if (!(moduli <= growth * magnitude(next) && limits.leastTau <= magnitude(next) && pivot.peak <= growth * least &&
          std::isfinite(pivot.peak)))
      return false;
    tau = next;
    update.push_back({pivot.position, pivot.isPair, p[0], over(q[0], tau)});
    if (pivot.isPair) update.push_back({pivot.position + 1, false, p[1], over(q[1], tau)});
  }
  return true;
}

template <class Scalar>
bool ProductForm<Scalar>::add(Index size, Array<Index> positions, Vectors<Scalar> y, Span<const RealOf<Scalar>> sigma,
                              double growth, OldPivot oldPivot) {
  const Index count = sigma.size();
  // An earlier penalty on the same unknowns all but cancels p. What is left has the rounding errors of what p was, and
  // tau must stay above their square.
  std::array<double, Vectors<Scalar>::kMostWidth> lengths{};
  for (Index k = 0; k < sizeOf(positions) && (count > 1 || !empty()); ++k) {
    const double pivot = oldPivot(positions[k]).peak;
    for (Index r = 0; r < count; ++r) {
      const double entry = magnitude(y.get(positions[k], r));
      lengths[r] += entry / pivot * entry;
    }
  }
  if (sizeOf(m_placeOf) != size) m_placeOf.assign(size, kNone);
  // Taken out while some are set, so that an exception leaves none behind.
  Array<char> marks = std::exchange(m_marks, {});
  marks.resize(size);
  const std::size_t reached = positions.size();
  for (const Index k : positions) marks[k] = 1;
  for (const Update& update : m_updates) {
    const auto first =
        std::find_if(update.begin(), update.end(), [&](const Term& term) { return marks[term.position]; });
    // An update with entries on several paths spreads these vectors over all of them.
    for (auto term = first; term != update.end(); ++term) {
      if (std::exchange(marks[term->position], 1)) continue;
      positions.push_back(term->position);
      std::fill_n(y.row(term->position), y.rowStride(), 0);
    }
    substitute<false>(first, update.end(), y);
  }
  for (const Index k : positions) marks[k] = 0;
  m_marks = std::move(marks);
  if (positions.size() > reached) std::sort(positions.begin(), positions.end());

  Update update;
  for (Index r = 0; r < count; ++r) {
    update.clear();
    if (!factorizeMiddle(y, r, positions, sigma[r], {growth, empty() ? 0 : lengths[r] / growth / growth}, oldPivot,
                         update))
      return false;
    m_updates.push_back(update);
    m_entries += sizeOf(update);
    if (r + 1 < count) substitute<false>(update.begin(), update.end(), y);
  }
  return true;
}

template <class Scalar>
void ProductForm<Scalar>::afterForward(Vectors<Scalar> y) const {
  for (const Update& update : m_updates) substitute<false>(update.begin(), update.end(), y);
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
  for (auto update = m_updates.rbegin(); update != m_updates.rend(); ++update)
    substitute<true>(update->rbegin(), update->rend(), y);
  // The backward half divides by the old pivots.
  for (const Pivot& pivot : m_pivots) multiplyBy(pivot, pivot.old);
}

DAGCHOL_INSTANTIATE(ProductForm);

}  // namespace dagchol
