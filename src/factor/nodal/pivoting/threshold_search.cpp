// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/pivoting/threshold_search.h"

namespace dagchol {
namespace {

/// The next column is the partner if its entry is at least this share of the largest: the analysis put it there, and
/// it needs no interchange.
constexpr double kNeighbourShare = 0.25;
/// A diagonal entry this many times its coupling is a 1x1 pivot or none. So both eigenvalues of a 2x2 pivot are of
/// the size of its coupling, and it cannot be half zero.
constexpr int kLopsided = 64;

}  // namespace

template <class Scalar>
ThresholdSearch<Scalar>::ThresholdSearch(Front<Scalar>& front, Scratch<Scalar>& scratch)
    : m_front(front),
      m_matrix(front.matrix),
      m_firstPivot(front.matrix.eliminated),
      m_slotSize(Block<Scalar>::storage(front.matrix.shape.rows(), 1, front.matrix.shape.shift)),
      m_slots(scratch.candidates.reserve(2 * m_slotSize)) {}

template <class Scalar>
void ThresholdSearch<Scalar>::run() {
  const Index end = std::min(m_firstPivot + kMostPivots, m_matrix.shape.panelEnd(m_matrix.shape.panelOf(m_firstPivot)));
  while (m_matrix.eliminated < end && m_front.hasCandidate()) {
    if (!tryNextColumn() && m_front.broken == kNone) m_front.reject();
  }
}

template <class Scalar>
auto ThresholdSearch<Scalar>::fetch(Index col, int slot) const -> Candidate {
  const NodeShape& shape = m_matrix.shape;
  const Kernels<Scalar>& kernels = m_front.kernels;
  const bool hermitian = kernels.hermitian();
  const Index next = m_matrix.eliminated;
  const Index top = next >> shape.shift << shape.shift;
  Candidate result{Block<Scalar>::inStrips(m_slots + slot * m_slotSize, shape.rows() - top, 1, shape.shift), top};
  kernels.copy(result.column.rowsFrom(col - top), m_matrix.block(col, shape.rows(), col, col + 1));
  for (Index row = top; row < next; ++row) result.set(row, 0);
  for (Index row = next; row < col;) {
    auto across = m_matrix.column(row);
    for (; row < col && across.col < across.panel.cols; ++row, ++across.col)
      result.set(row, mirror(across.get(col), hermitian));
  }

  if (next > m_firstPivot) {
    const Block<Scalar> recent = m_matrix.block(top, shape.rows(), m_firstPivot, next);
    const Scalar* const pivots = m_matrix.pivots + m_firstPivot;
    const Scalar* const subdiagonal = m_matrix.subdiagonal + m_firstPivot;
    // Column `col` of D L'.
    std::array<Real, kMostPivots * kParts<Scalar>> storage;
    auto* const factors = reinterpret_cast<Scalar*>(storage.data());
    for (Index k = 0; k < recent.cols; ++k) {
      const Scalar entry = mirror(recent.get(col - top, k), hermitian);
      factors[k] = times(pivots[k], entry);
      if (subdiagonal[k] == Scalar(0)) continue;
      const Scalar other = mirror(recent.get(col - top, k + 1), hermitian);
      factors[k] += times(mirror(subdiagonal[k], hermitian), other);
      factors[k + 1] = times(pivots[k + 1], other) + times(subdiagonal[k], entry);
      ++k;
    }
    kernels.subtractProduct(result.column, recent, factors);
    for (Index row = top; row < next; ++row) result.set(row, 0);
  }
  result.diagonal = hermitian ? Scalar(std::real(result.get(col))) : result.get(col);
  result.set(col, 0);
  return result;
}

template <class Scalar>
auto ThresholdSearch<Scalar>::largest(const Candidate& candidate) const -> Real {
  return m_front.kernels.largest(candidate.column.rowRange(0, m_front.testedRows() - candidate.top));
}

template <class Scalar>
bool ThresholdSearch<Scalar>::isPivot(Scalar diagonal, Real largestOther) const {
  const Real size = std::abs(diagonal);
  return size >= m_front.rules.threshold * largestOther && size >= std::numeric_limits<Real>::min();
}

template <class Scalar>
Index ThresholdSearch<Scalar>::partnerFor(const Candidate& candidate) const {
  const Index neighbour = m_matrix.eliminated + 1;
  Index partner = kNone;
  Real most = 0;
  for (Index row = neighbour; row < m_matrix.shape.own; ++row) {
    const Real size = magnitude(candidate.get(row));
    if (size > most) most = size, partner = row;
  }
  return partner != kNone && magnitude(candidate.get(neighbour)) >= kNeighbourShare * most && !m_front.retrying()
             ? neighbour
             : partner;
}

template <class Scalar>
bool ThresholdSearch<Scalar>::tryNextColumn() {
  const Candidate candidate = fetch(m_matrix.eliminated, 0);
  const Real most = largest(candidate);
  if (!std::isfinite(most) || !isFinite(candidate.diagonal)) {
    m_front.broken = m_matrix.eliminated;
    return false;
  }
  if (std::max(most, magnitude(candidate.diagonal)) <=
      std::max(m_front.rules.negligible, std::numeric_limits<Real>::min())) {
    if (m_front.rules.takeZeroColumns) takeSingle(candidate, 0);
    return m_front.rules.takeZeroColumns;
  }
  if (!isPivot(candidate.diagonal, most)) return tryWithPartner(candidate);
  takeSingle(candidate, candidate.diagonal);
  return true;
}

template <class Scalar>
bool ThresholdSearch<Scalar>::tryWithPartner(const Candidate& first) {
  const Index next = m_matrix.eliminated;
  const Index partner = partnerFor(first);
  if (partner == kNone) return false;
  const bool hermitian = m_front.kernels.hermitian();
  const Candidate second = fetch(partner, 1);
  const PivotPair<Scalar> pair{first.diagonal, first.get(partner), second.diagonal};
  first.set(partner, 0);
  second.set(next, 0);
  const Real firstMost = largest(first);
  const Real secondMost = largest(second);

  // A determinant that comes from cancellation would give an inaccurate inverse.
  const Real coupling = magnitude(pair.b);
  const Real terms = std::max(std::abs(times(pair.a / coupling, pair.c / coupling)), std::norm(pair.b / coupling));
  const PivotPair<Scalar> inverse = pair.inverse(hermitian);
  if (coupling > m_front.rules.negligible && std::max(magnitude(pair.a), magnitude(pair.c)) <= kLopsided * coupling &&
      std::abs(pair.relativeDeterminant(hermitian)) >= terms / 2 &&
      m_front.withinThreshold(std::abs(inverse.a) * firstMost + std::abs(inverse.b) * secondMost) &&
      m_front.withinThreshold(std::abs(inverse.b) * firstMost + std::abs(inverse.c) * secondMost)) {
    m_front.swap(next + 1, partner);
    for (const Candidate* candidate : {&first, &second}) {
      candidate->set(partner, candidate->get(next + 1));
      candidate->set(next + 1, 0);
    }
    writeColumn(next, inverse.a, first, inverse.b, second);
    writeColumn(next + 1, mirror(inverse.b, hermitian), first, inverse.c, second);
    m_matrix.pivots[next] = pair.a;
    m_matrix.pivots[next + 1] = pair.c;
    m_matrix.subdiagonal[next] = pair.b;
    m_matrix.subdiagonal[next + 1] = 0;
    m_matrix.eliminated += 2;
    return true;
  }
  if (magnitude(pair.c) <= m_front.rules.negligible || !isPivot(pair.c, std::max(secondMost, std::abs(pair.b))))
    return false;
  m_front.swap(next, partner);
  second.set(partner, mirror(pair.b, hermitian));
  takeSingle(second, pair.c);
  return true;
}

template <class Scalar>
void ThresholdSearch<Scalar>::writeColumn(Index col, Scalar alpha, const Candidate& a, Scalar beta,
                                          const Candidate& b) const {
  const Block<Scalar> dest = m_matrix.block(col, m_matrix.shape.rows(), col, col + 1);
  m_front.kernels.combine(dest, alpha, a.column.rowsFrom(col - a.top), beta, b.column.rowsFrom(col - b.top));
  dest.set(col - dest.stripStart(col), 0, 1);
}

template <class Scalar>
void ThresholdSearch<Scalar>::takeSingle(const Candidate& candidate, Scalar pivot) {
  const Index col = m_matrix.eliminated++;
  writeColumn(col, pivot == Scalar(0) ? pivot : over(Scalar(1), pivot), candidate, 0, candidate);
  m_matrix.pivots[col] = pivot;
  m_matrix.subdiagonal[col] = 0;
}

DAGCHOL_INSTANTIATE(ThresholdSearch);

}  // namespace dagchol
