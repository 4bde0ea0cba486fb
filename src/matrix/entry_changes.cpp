// SPDX-License-Identifier: MPL-2.0
#include "matrix/entry_changes.h"

#include "support/memory.h"

namespace dagchol {
namespace {

/// The number in the pattern of an entry beside the diagonal, or kNone.
Index numberOf(const Pattern& pattern, Index row, Index col) {
  const auto first = pattern.row.begin() + pattern.start[col];
  const auto last = pattern.row.begin() + pattern.start[col + 1];
  const auto found = pattern.distinct ? std::lower_bound(first, last, row) : std::find(first, last, row);
  return found == last || *found != row ? kNone : static_cast<Index>(found - pattern.row.begin());
}

/// sum += sigma left right.
template <class Scalar, class Sum>
void addProduct(Sum& sum, double sigma, Scalar left, Scalar right) {
  sum[0].addProduct(sigma, std::real(left), std::real(right));
  if constexpr (kIsComplex<Scalar>) {
    sum[0].addProduct(-sigma, left.imag(), right.imag());
    sum[1].addProduct(sigma, left.real(), right.imag());
    sum[1].addProduct(sigma, left.imag(), right.real());
  }
}

/// `work` is scratch memory.
template <class Scalar, class Sum>
Scalar roundedSum(Scalar given, const Sum& added, ExactSum& work) {
  std::array<RealOf<Scalar>, 2> parts{std::real(given), std::imag(given)};
  for (int part = 0; part < kParts<Scalar>; ++part) {
    if (added[part].isZero()) continue;
    work = added[part];
    work.add(parts[part]);
    parts[part] = static_cast<RealOf<Scalar>>(work.rounded());
  }
  return loadScalar<Scalar>(parts.data(), 1);
}

}  // namespace

template <class Scalar>
double EntryChanges<Scalar>::bytes() const {
  if (empty()) return 0;
  return kBytesPerEntry * static_cast<double>(m_sums.size()) +
         static_cast<double>((m_inside.diagonal.size() + m_inside.offDiagonal.size()) * sizeof(Scalar));
}

template <class Scalar>
void EntryChanges<Scalar>::add(const MatrixOperator<Scalar>& given, const LowRankTerms<Scalar>& terms) {
  if (terms.empty()) return;
  // Without changes, m_inside may be left from other values.
  if (empty()) m_inside = given.values;
  const bool lower = given.pattern.entries() == 0 || holdsLowerTriangle(given.pattern);
  Array<Place> places;
  for (const auto& [w, sigma] : terms.terms) {
    for (Index j = 0; j < w.size(); ++j) {
      auto next = m_sums.end();
      for (Index i = lower ? j : 0; i < (lower ? w.size() : j + 1); ++i, ++next) {
        next = m_sums.try_emplace(next, places.emplace_back(w.rows[j], w.rows[i]));
        for (const double part : sigma.parts)
          addProduct(next->second, part, w.values[i], mirror(w.values[j], given.hermitian));
        if (kIsComplex<Scalar> && given.hermitian && i == j) next->second.back() = {};
      }
    }
  }
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  round(given, places);
}

template <class Scalar>
void EntryChanges<Scalar>::restore(const MatrixOperator<Scalar>& given, std::map<Place, Sum> sums) {
  clear();
  if (sums.empty()) return;
  m_inside = given.values;
  m_sums = std::move(sums);
  Array<Place> places;
  for (const auto& sum : m_sums) places.push_back(sum.first);
  round(given, places);
}

template <class Scalar>
void EntryChanges<Scalar>::round(const MatrixOperator<Scalar>& given, const Array<Place>& places) {
  ExactSum work;
  Array<Entry<Scalar>> outside;
  auto old = m_outside.begin();
  for (const auto& [col, row] : places) {
    const auto sum = m_sums.find({col, row});
    const bool cancelled = sum->second.front().isZero() && sum->second.back().isZero();
    if (row == col) {
      m_inside.diagonal[col] = roundedSum(given.values.diagonal[col], sum->second, work);
    } else if (const Index e = numberOf(given.pattern, row, col); e != kNone) {
      m_inside.offDiagonal[e] = roundedSum(given.values.offDiagonal[e], sum->second, work);
    } else {
      for (; old != m_outside.end() && Place(old->col, old->row) <= sum->first; ++old) {
        if (Place(old->col, old->row) != sum->first) outside.push_back(*old);
      }
      if (!cancelled) outside.push_back({row, col, roundedSum(Scalar(0), sum->second, work)});
    }
    if (cancelled) m_sums.erase(sum);
  }
  if (old == m_outside.begin() && outside.empty()) return;
  outside.insert(outside.end(), old, m_outside.end());
  m_outside = std::move(outside);
}

template <class Scalar>
MatrixOperator<Scalar> EntryChanges<Scalar>::appliedTo(const MatrixOperator<Scalar>& given) const {
  if (empty()) return given;
  return {given.pattern, m_inside, given.hermitian, spanOf(m_outside)};
}

template <class Scalar>
AssembledMatrix<Scalar> EntryChanges<Scalar>::assemble(const std::shared_ptr<const Pattern>& pattern,
                                                       const Values<Scalar>& given) const {
  if (empty()) return {pattern, nullptr, &given};
  const Pattern& old = *pattern;
  Pattern grown{{0}, {}, old.hasDiagonal, old.distinct};
  for (Index k = 0; k < old.size(); ++k) {
    if (!old.hasDiagonal[k] && m_sums.count({k, k}) > 0) grown.hasDiagonal[k] = 1;
  }
  if (m_outside.empty() && grown.hasDiagonal == old.hasDiagonal) return {pattern, nullptr, &m_inside};
  const std::size_t entries = old.row.size() + m_outside.size();
  if (entries >= INT32_MAX) throw OutOfMemory(static_cast<double>(entries) * sizeof(Entry<Scalar>));

  auto values = std::make_unique<Values<Scalar>>(Values<Scalar>{m_inside.diagonal, {}});
  grown.start.reserve(old.start.size());
  grown.row.reserve(entries);
  values->offDiagonal.reserve(entries);
  const auto append = [&](Index row, Scalar value) { grown.row.push_back(row), values->offDiagonal.push_back(value); };
  auto next = m_outside.begin();
  const auto appendOutside = [&](Index col, Index endRow) {
    for (; next != m_outside.end() && next->col == col && next->row < endRow; ++next) append(next->row, next->value);
  };
  for (Index col = 0; col < old.size(); ++col) {
    for (Index e = old.start[col]; e < old.start[col + 1]; ++e) {
      appendOutside(col, old.row[e]);
      append(old.row[e], m_inside.offDiagonal[e]);
    }
    appendOutside(col, old.size());
    grown.start.push_back(grown.entries());
  }
  const Values<Scalar>* const numbers = values.get();
  return {std::make_shared<const Pattern>(std::move(grown)), std::move(values), numbers};
}

DAGCHOL_INSTANTIATE(EntryChanges);

}  // namespace dagchol
