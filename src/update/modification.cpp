// SPDX-License-Identifier: MPL-2.0
#include "update/modification.h"

#include <algorithm>

#include "support/memory.h"

namespace dagchol {
namespace {

template <class Scalar>
bool precedes(const Entry<Scalar>& a, const Entry<Scalar>& b) {
  return a.col != b.col ? a.col < b.col : a.row < b.row;
}

/// Whether the pattern lists the entries below the diagonal, not those above it.
bool listsLowerTriangle(const Pattern& pattern) {
  if (pattern.entries() == 0) return true;
  const auto firstCol = std::upper_bound(pattern.start.begin(), pattern.start.end(), 0) - pattern.start.begin() - 1;
  return pattern.row[0] > firstCol;
}

/// One triangle of W W', sorted.
template <class Scalar>
Array<Entry<Scalar>> outerProduct(const SparseColumns<Scalar>& w, bool hermitian, bool lower) {
  double count = 0;
  for (Index k = 0; k < w.count(); ++k) count += std::pow(w.rows(k, k + 1).size() + 1.0, 2) / 2;
  checkMemory(4 * count * sizeof(Entry<Scalar>), 0);
  Array<Entry<Scalar>> terms;
  for (Index k = 0; k < w.count(); ++k) {
    for (Offset i = w.start[k]; i < w.start[k + 1]; ++i) {
      for (Offset j = w.start[k]; j < w.start[k + 1]; ++j) {
        if (lower ? w.row[i] < w.row[j] : w.row[i] > w.row[j]) continue;
        terms.push_back({w.row[i], w.row[j], times(w.value[i], mirror(w.value[j], hermitian))});
      }
    }
  }
  std::stable_sort(terms.begin(), terms.end(), precedes<Scalar>);
  std::size_t kept = 0;
  for (const Entry<Scalar>& term : terms) {
    if (kept > 0 && !precedes(terms[kept - 1], term)) {
      terms[kept - 1].value += term.value;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  return terms;
}

}  // namespace

template <class Scalar>
auto Modification<Scalar>::unchanged(const Pattern& pattern, const Values<Scalar>& values, Index row, Index col)
    -> Change {
  if (row == col) return {{row, col, values.diagonal[col]}, values.diagonal[col], kNone};
  const auto first = pattern.row.begin() + pattern.start[col];
  const auto last = pattern.row.begin() + pattern.start[col + 1];
  const auto found = pattern.distinct ? std::lower_bound(first, last, row) : std::find(first, last, row);
  if (found == last || *found != row) return {{row, col, Scalar(0)}, Scalar(0), kNone};
  const auto place = static_cast<Index>(found - pattern.row.begin());
  return {{row, col, values.offDiagonal[place]}, values.offDiagonal[place], place};
}

template <class Scalar>
void Modification<Scalar>::add(const Pattern& pattern, Values<Scalar>& values, bool hermitian,
                               const SparseColumns<Scalar>& w, RealOf<Scalar> sigma) {
  Array<Change> merged;
  auto next = m_changes.begin();
  for (const Entry<Scalar>& term : outerProduct(w, hermitian, listsLowerTriangle(pattern))) {
    while (next != m_changes.end() && precedes(next->entry, term)) merged.push_back(*next++);
    const bool known = next != m_changes.end() && !precedes(term, next->entry);
    merged.push_back(known ? *next++ : unchanged(pattern, values, term.row, term.col));
    merged.back().entry.value +=
        (hermitian && term.row == term.col ? Scalar(std::real(term.value)) : term.value) * sigma;
  }
  merged.insert(merged.end(), next, m_changes.end());

  m_changes = std::move(merged);
  m_outside.clear();
  for (const Change& change : m_changes) {
    const Entry<Scalar>& entry = change.entry;
    if (entry.row == entry.col) {
      values.diagonal[entry.col] = entry.value;
    } else if (change.place != kNone) {
      values.offDiagonal[change.place] = entry.value;
    } else {
      m_outside.push_back(entry);
    }
  }
}

template <class Scalar>
void Modification<Scalar>::undo(Values<Scalar>& values) const {
  for (const Change& change : m_changes) {
    if (change.entry.row == change.entry.col) values.diagonal[change.entry.col] = change.old;
    if (change.place != kNone) values.offDiagonal[change.place] = change.old;
  }
}

template <class Scalar>
void Modification<Scalar>::applyTo(std::shared_ptr<const Pattern>& pattern, Values<Scalar>& values) const {
  const Pattern& old = *pattern;
  Array<Entry<Scalar>> added;
  for (const Change& change : m_changes) {
    const Entry<Scalar>& entry = change.entry;
    if (entry.row == entry.col ? !old.hasDiagonal[entry.col] : change.place == kNone) added.push_back(entry);
  }
  if (added.empty()) return;
  if (added.size() + old.row.size() >= INT32_MAX)
    throw OutOfMemory(static_cast<double>(INT32_MAX) * sizeof(Entry<Scalar>));

  Pattern grown{{0}, {}, old.hasDiagonal, old.distinct};
  Array<Scalar> numbers;
  grown.start.reserve(old.start.size());
  grown.row.reserve(old.row.size() + added.size());
  numbers.reserve(grown.row.capacity());
  auto next = added.begin();
  const auto addUpTo = [&](Index col, Index row) {
    for (; next != added.end() && next->col == col && next->row < row; ++next) {
      if (next->row == col) {
        grown.hasDiagonal[col] = 1;
        continue;
      }
      grown.row.push_back(next->row);
      numbers.push_back(next->value);
    }
  };
  for (Index col = 0; col < old.size(); ++col) {
    for (Index e = old.start[col]; e < old.start[col + 1]; ++e) {
      addUpTo(col, old.row[e]);
      grown.row.push_back(old.row[e]);
      numbers.push_back(values.offDiagonal[e]);
    }
    addUpTo(col, old.size());
    grown.start.push_back(grown.entries());
  }
  pattern = std::make_shared<const Pattern>(std::move(grown));
  values.offDiagonal = std::move(numbers);
}

DAGCHOL_INSTANTIATE(Modification);

}  // namespace dagchol
