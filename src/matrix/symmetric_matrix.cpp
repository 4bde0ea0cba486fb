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
/// The shares of the digits at which the grades of Stiffness start.
constexpr std::array<double, 3> kStiffDigits{0.4, 0.6, 0.85};

template <class Scalar>
bool hasFiniteSquare(const TermVector<Scalar>& w, double sigma) {
  return std::all_of(w.values.begin(), w.values.end(), [=](Scalar value) {
    return std::abs(sigma) * magnitude(value) * magnitude(value) <= std::numeric_limits<RealOf<Scalar>>::max();
  });
}

/// What counts as large in each row, in the units of its diagonal entry. In a definite matrix it is that entry. A tiny
/// or zero one says nothing, and the entries beside it decide.
template <class Scalar>
Array<RealOf<Scalar>> measureRows(const Pattern& pattern, const Values<Scalar>& values) {
  Array<RealOf<Scalar>> sizes(pattern.size());
  std::transform(values.diagonal.begin(), values.diagonal.end(), sizes.begin(),
                 [](Scalar value) { return magnitude(value); });
  const auto include = [&](Index row, Index other, RealOf<Scalar> entry) {
    const RealOf<Scalar> pivot = magnitude(values.diagonal[other]);
    sizes[row] = std::max(sizes[row], pivot > entry ? entry / pivot * entry : entry);
  };
  for (Index col = 0; col < pattern.size(); ++col) {
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      include(col, pattern.row[e], magnitude(values.offDiagonal[e]));
      include(pattern.row[e], col, magnitude(values.offDiagonal[e]));
    }
  }
  return sizes;
}

/// On the diagonal alone a penalty does no harm: what it rounds away no longer matters to the solution. So the second
/// largest ratio to sizeOfRow(k) decides.
template <class Scalar, class SizeOfRow>
Stiffness gradeOf(const TermVector<Scalar>& w, double sigma, const SizeOfRow& sizeOfRow) {
  std::array<double, 2> largest{};
  for (Index k = 0; k < w.size(); ++k) {
    const double own = sizeOfRow(k);
    const double entry = magnitude(w.values[k]);
    if (own > 0) largest[1] = std::max(largest[1], std::abs(sigma) * entry * entry / own);
    if (largest[1] > largest[0]) std::swap(largest[0], largest[1]);
  }
  const double digits = std::log(largest[1]) / -std::log(double{kEpsilon<Scalar>});
  return static_cast<Stiffness>(std::lower_bound(kStiffDigits.begin(), kStiffDigits.end(), digits) -
                                kStiffDigits.begin());
}

}  // namespace

template <class Scalar>
void SymmetricMatrix<Scalar>::setPattern(std::shared_ptr<const Pattern> pattern) {
  m_changes = {};
  m_apart = {};
  m_rowSizes = {};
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
  m_rowSizes.clear();
  return m_given;
}

template <class Scalar>
Stiffness SymmetricMatrix<Scalar>::stiffnessOf(const TermVector<Scalar>& w, double sigma) const {
  const Array<Scalar>& diagonal = m_changes.appliedTo(given()).values.diagonal;
  return gradeOf(w, sigma, [&](Index k) { return std::max(m_rowSizes[w.rows[k]], magnitude(diagonal[w.rows[k]])); });
}

template <class Scalar>
bool SymmetricMatrix<Scalar>::mayTurnRigid(const TermVector<Scalar>& w, double sigma) const {
  const Array<Scalar>& diagonal = m_changes.appliedTo(given()).values.diagonal;
  const auto sizeOfRow = [&](Index k) -> double {
    const std::complex<double> now = diagonal[w.rows[k]];
    const std::complex<double> entry = w.values[k];
    const bool takesOff = magnitude(now + sigma * times(entry, mirror(entry, m_hermitian))) < magnitude(now);
    return takesOff ? magnitude(now) : m_rowSizes[w.rows[k]];
  };
  return gradeOf(w, sigma, sizeOfRow) >= Stiffness::Rigid;
}

template <class Scalar>
Stiffness SymmetricMatrix<Scalar>::stiffness() const {
  Stiffness most = Stiffness::Mild;
  for (const auto& [w, sigma] : m_apart.terms) most = std::max(most, stiffnessOf(w, sigma.rounded()));
  return most;
}

template <class Scalar>
void SymmetricMatrix<Scalar>::add(const RankUpdate<Scalar>& update) {
  if (m_rowSizes.empty()) m_rowSizes = measureRows(*m_pattern, m_given);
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
      continue;
    }
    // What is left of a term that was apart is judged anew.
    ExactSum sum;
    if (auto earlier = m_apart.terms.extract(w)) sum = std::move(earlier.mapped());
    sum.add(sigma);
    const double whole = sum.rounded();
    const bool staysApart =
        w.size() > longestMergedAtOnce() || stiffnessOf(w, whole) > Stiffness::Mild || mayTurnRigid(w, whole);
    if (!staysApart) entries += w.size() * (w.size() + 1) / 2.0;
    for (const double part : sum.parts) (staysApart ? m_apart : ordinary).add(w, part);
  }
  checkMemory(std::min(entries, size() * (size() + 1.0) / 2) * EntryChanges<Scalar>::kBytesPerEntry, 0);
  m_changes.add(given(), ordinary);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::merge(FunctionRef<bool(const TermVector<Scalar>&, double)> which, Offset memoryLimit) {
  // All are judged before any is taken out.
  Array<typename LowRankTerms<Scalar>::Map::iterator> chosen;
  for (auto term = m_apart.terms.begin(); term != m_apart.terms.end(); ++term) {
    if (which(term->first, term->second.rounded())) chosen.push_back(term);
  }
  LowRankTerms<Scalar> picked;
  double entries = 0;
  double mostInOne = 0;
  for (const auto term : chosen) {
    const double square = term->first.size() * (term->first.size() + 1.0) / 2;
    entries += square;
    mostInOne = std::max(mostInOne, square);
    picked.terms.insert(m_apart.terms.extract(term));
  }
  // The caller's limit is on the factor, which will have at least the entries of one square.
  checkMemory(mostInOne * (2 * sizeof(Scalar) + sizeof(Index)), memoryLimit);
  checkMemory(std::min(entries, size() * (size() + 1.0) / 2) * EntryChanges<Scalar>::kBytesPerEntry, 0);
  m_changes.add(given(), picked);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::mergeForGood(Stiffness kept, Index tooLong, Offset memoryLimit) {
  const auto merges = [&](const TermVector<Scalar>& w, double sigma) {
    return w.size() < tooLong && (hasOpposite(w, sigma) || (stiffnessOf(w, sigma) < kept && !mayTurnRigid(w, sigma)));
  };
  merge(merges, memoryLimit);
}

template <class Scalar>
MergedMatrix<Scalar>::MergedMatrix(const SymmetricMatrix<Scalar>& matrix, Stiffness kept, Index tooLong,
                                   Offset memoryLimit)
    : m_original(matrix) {
  const auto merges = [&](const TermVector<Scalar>& w, double sigma) {
    return w.size() < tooLong && matrix.stiffnessOf(w, sigma) < kept;
  };
  const auto& terms = matrix.apart().terms;
  if (std::any_of(terms.begin(), terms.end(),
                  [&](const auto& term) { return merges(term.first, term.second.rounded()); }))
    m_copy.emplace(matrix).merge(merges, memoryLimit);
}

template <class Scalar>
void SymmetricMatrix<Scalar>::restore(
    std::map<typename EntryChanges<Scalar>::Place, typename EntryChanges<Scalar>::Sum> sums,
    LowRankTerms<Scalar> apart) {
  m_changes.restore(given(), std::move(sums));
  m_apart = std::move(apart);
  if (!m_apart.empty()) m_rowSizes = measureRows(*m_pattern, m_given);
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

// The terms are sorted by their rows first.
template <class Scalar>
bool SymmetricMatrix<Scalar>::hasOpposite(const TermVector<Scalar>& w, double sigma) const {
  const auto place = m_apart.terms.lower_bound(w);
  const auto isFoundFrom = [&](auto term, auto end) {
    for (; term != end && term->first.rows == w.rows; ++term) {
      if ((term->second.rounded() < 0) != (sigma < 0)) return true;
    }
    return false;
  };
  return isFoundFrom(place, m_apart.terms.end()) ||
         isFoundFrom(std::make_reverse_iterator(place), m_apart.terms.rend());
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
DAGCHOL_INSTANTIATE(MergedMatrix);

}  // namespace dagchol
