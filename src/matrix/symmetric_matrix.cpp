// SPDX-License-Identifier: MPL-2.0
#include "matrix/symmetric_matrix.h"

#include "support/memory.h"
#include "support/test_hooks.h"

namespace dagchol {
namespace {

/// A longer w stays apart until the next factorization, so that its update costs nothing of its length squared.
Index longestMergedAtOnce() { return testHooks().lowThresholds ? 3 : 32; }
/// One that is this many times longer still may stay apart for good. A shorter one is cheap to merge, and the factor is
/// then more accurate.
constexpr Index kLongEnoughToHold = 4;
/// What a term that stays apart takes beside the factor, in entries of its square, for each unknown.
constexpr double kHeldEntriesPerUnknown = 4;
/// A term is stiff if adding it costs the diagonal this share of its digits.
constexpr double kStiffDigits = 0.4;

template <class Scalar>
bool hasFiniteSquare(const TermVector<Scalar>& w, double sigma) {
  return std::all_of(w.values.begin(), w.values.end(), [=](Scalar value) {
    return std::abs(sigma) * magnitude(value) * magnitude(value) <= std::numeric_limits<RealOf<Scalar>>::max();
  });
}

}  // namespace

template <class Scalar>
void SymmetricMatrix<Scalar>::setPattern(std::shared_ptr<const Pattern> pattern) {
  m_changes = {};
  m_apart = {};
  m_pattern = std::move(pattern);
  if (!m_pattern) return;
  // The next values take over the memory of the last, unless they are far fewer.
  const std::size_t needed = m_pattern->start.size() + m_pattern->row.size();
  if (m_given.diagonal.capacity() + m_given.offDiagonal.capacity() > needed + needed / 4) m_given = {};
}

template <class Scalar>
Values<Scalar>& SymmetricMatrix<Scalar>::startValues() {
  m_changes.clear();
  m_apart.terms.clear();
  return m_given;
}

// On the diagonal alone a penalty does no harm: what it rounds away no longer matters to the solution.
template <class Scalar>
bool SymmetricMatrix<Scalar>::isStiff(const TermVector<Scalar>& w, double sigma) const {
  static const double factor = std::pow(static_cast<double>(kEpsilon<Scalar>), -kStiffDigits);
  const Array<Scalar>& diagonal = m_changes.appliedTo(given()).values.diagonal;
  Index swamped = 0;
  for (Index k = 0; k < w.size(); ++k) {
    const double own = magnitude(diagonal[w.rows[k]]);
    swamped += own > 0 && std::abs(sigma) * magnitude(w.values[k]) * magnitude(w.values[k]) > factor * own;
  }
  return swamped >= 2;
}

template <class Scalar>
void SymmetricMatrix<Scalar>::add(const RankUpdate<Scalar>& update) {
  LowRankTerms<Scalar> ordinary;
  double entries = 0;
  for (Index col = 0; col < update.w.count(); ++col) {
    TermVector<Scalar> w(update.w, col);
    const double sigma = update.sigma[col];
    if (!hasFiniteSquare(w, sigma) && w.size() > 0) {
      // One such entry is enough for the factorization to refuse the matrix.
      w.rows.resize(1);
      w.values.assign(1, std::numeric_limits<RealOf<Scalar>>::quiet_NaN());
      ordinary.add(std::move(w), sigma);
    } else if (m_apart.has(w) || w.size() > longestMergedAtOnce() || isStiff(w, sigma)) {
      m_apart.add(std::move(w), sigma);
    } else {
      entries += w.size() * (w.size() + 1) / 2.0;
      ordinary.add(std::move(w), sigma);
    }
  }
  checkMemory(std::min(entries, size() * (size() + 1.0) / 2) * EntryChanges<Scalar>::kBytesPerEntry, 0);
  m_changes.add(given(), ordinary);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::merge(FunctionRef<bool(const TermVector<Scalar>&, double)> which, Offset memoryLimit) {
  LowRankTerms<Scalar> picked;
  double entries = 0;
  double mostInOne = 0;
  for (auto term = m_apart.terms.begin(); term != m_apart.terms.end();) {
    if (!which(term->first, term->second.rounded())) {
      ++term;
      continue;
    }
    const double square = term->first.size() * (term->first.size() + 1.0) / 2;
    entries += square;
    mostInOne = std::max(mostInOne, square);
    picked.terms.insert(m_apart.terms.extract(term++));
  }
  // The caller's limit is on the factor, which will have at least the entries of one square.
  checkMemory(mostInOne * (2 * sizeof(Scalar) + sizeof(Index)), memoryLimit);
  checkMemory(std::min(entries, size() * (size() + 1.0) / 2) * EntryChanges<Scalar>::kBytesPerEntry, 0);
  m_changes.add(given(), picked);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::mergeAll(Offset memoryLimit) {
  merge([](const TermVector<Scalar>& /*w*/, double /*sigma*/) { return true; }, memoryLimit);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::restore(
    std::map<typename EntryChanges<Scalar>::Place, typename EntryChanges<Scalar>::Sum> sums,
    LowRankTerms<Scalar> apart) {
  m_changes.restore(given(), std::move(sums));
  m_apart = std::move(apart);
}

template <class Scalar>
Index SymmetricMatrix<Scalar>::tooLongToMerge() const {
  const auto lengthFor = [&](double terms) {
    const double even = std::sqrt(2 * kHeldEntriesPerUnknown * size() * terms);
    return std::max(kLongEnoughToHold * longestMergedAtOnce(), static_cast<Index>(even)) + 1;
  };
  const auto isLong = [least = lengthFor(1)](const auto& term) { return term.first.size() >= least; };
  return lengthFor(std::max<double>(1, std::count_if(m_apart.terms.begin(), m_apart.terms.end(), isLong)));
}

template <class Scalar>
bool SymmetricMatrix<Scalar>::hasUnmergeableTerm() const {
  const auto isLong = [least = tooLongToMerge()](const auto& term) { return term.first.size() >= least; };
  return std::any_of(m_apart.terms.begin(), m_apart.terms.end(), isLong);
}

template <class Scalar>
bool SymmetricMatrix<Scalar>::resistsMerging() const {
  return hasUnmergeableTerm() || std::any_of(m_apart.terms.begin(), m_apart.terms.end(), [this](const auto& term) {
           return isStiff(term.first, term.second.rounded());
         });
}

template <class Scalar>
double SymmetricMatrix<Scalar>::bytesOfUpdates() const {
  double bytes = m_changes.bytes();
  for (const auto& term : m_apart.terms) bytes += term.first.size() * double{sizeof(Index) + sizeof(Scalar)};
  return bytes;
}

template <class Scalar>
MatrixOperator<Scalar> SymmetricMatrix<Scalar>::whole() const {
  MatrixOperator<Scalar> result = m_changes.appliedTo(given());
  if (!m_apart.empty()) result.terms = &m_apart;
  return result;
}

DAGCHOL_INSTANTIATE(SymmetricMatrix);

}  // namespace dagchol
