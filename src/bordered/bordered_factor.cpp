// SPDX-License-Identifier: MPL-2.0
#include "bordered/bordered_factor.h"

#include "direct/direct_factorizer.h"
#include "factor/settings.h"

namespace dagchol {
namespace {

/// Only solves are refined, so the other queries need little growth.
constexpr double kLeastPivotThreshold = 0.1;
constexpr int kLeastRefinementSteps = 4;

/// The terms that are apart, and either touch only Schur variables or do not.
template <class Scalar>
LowRankTerms<Scalar> pickTerms(const SymmetricMatrix<Scalar>& matrix, const Array<Index>& schur, bool onInterface) {
  const Array<Index> place = placesAmong(schur, matrix.size());
  LowRankTerms<Scalar> picked;
  for (const auto& term : matrix.apart().terms) {
    const Array<Index>& rows = term.first.rows;
    if (std::all_of(rows.begin(), rows.end(), [&](Index row) { return place[row] != kNone; }) == onInterface)
      picked.terms.insert(term);
  }
  return picked;
}

/// A product that neither overflows nor underflows.
struct ScaledProduct {
  void multiply(std::complex<double> factor) {
    int shift = 0;
    std::frexp(std::abs(fraction *= factor), &shift);
    fraction = {std::ldexp(fraction.real(), -shift), std::ldexp(fraction.imag(), -shift)};
    exponent += shift;
  }

  std::complex<double> fraction = 1;
  Offset exponent = 0;
};

template <class Scalar>
PivotPair<Scalar> pairAt(const Pivots<Scalar>& pivots, Index k) {
  return {pivots.diagonal[k], pivots.subdiagonal[k], pivots.diagonal[k + 1]};
}

}  // namespace

template <class Scalar>
BorderedFactor<Scalar>::BorderedFactor(const SymmetricMatrix<Scalar>& matrix, Form form, Array<Index> schur,
                                       const Factor<Scalar>& analysed, const Job& job)
    : m_form(form),
      m_schur(std::move(schur)),
      m_onInterface(pickTerms(matrix, m_schur, true)),
      m_matrix(matrix, pickTerms(matrix, m_schur, false)),
      m_order(analysed.order()),
      m_stamp(analysed.stamp()) {
  Settings settings = borrowed(job.settings);
  settings.pivoting = Eigen::DagPivoting::Threshold;
  // The multipliers of terms that follow from others are all but free.
  settings.singular = Singular::Reveal;
  settings.options.pivotThreshold = std::max(settings.options.pivotThreshold, kLeastPivotThreshold);
  settings.options.trace = false;
  const auto constraints = std::make_shared<const OrderConstraints>(OrderConstraints{{}, m_schur});
  DirectFactorizer<Scalar> factorizer({{true, form.hermitian}, m_matrix.pattern, constraints}, {},
                                      ScalingStart::CallersUnits);
  m_outcome = factorizer.factorize(m_matrix.values, {}, job.with(settings));
  if (!m_outcome.failed()) {
    m_inner = factorizer.releaseFactor();
    m_inner.decomposition->releaseWorkspace();
    m_outcome = judge(job.settings);
  }
  if (m_outcome.column >= matrix.size()) m_outcome.column = matrix.apart().terms.begin()->first.rows.front();
}

// The inertia of the bordered matrix is that of its corner plus that of the sum (Haynsworth).
template <class Scalar>
Outcome BorderedFactor<Scalar>::judge(const Settings& settings) {
  const Pivots<Scalar> pivots = m_inner.decomposition->pivots();
  // A multiplier stands for any unknown of the terms.
  Index culprit = m_matrix.unknowns();
  for (Index k = 0; k < pivots.count; ++k) {
    const bool isPositive = std::real(pivots.diagonal[k]) > 0;
    if (pivots.startsPair(k)) {
      m_positive += std::real(pairAt(pivots, k++).relativeDeterminant(true)) < 0 ? 1 : 2 * isPositive;
    } else {
      m_positive += isPositive;
      if (!isPositive) culprit = std::min(culprit, m_inner.decomposition->pivotOrder()[k]);
    }
  }
  for (Index k = 0; k < m_matrix.multipliers(); ++k) m_positive -= m_matrix.corner(k) > 0;
  if (m_form.hermitian && m_positive == m_matrix.unknowns() - sizeOf(m_schur)) return {};
  if (m_form.hermitian && !m_form.withDiagonal) return {Outcome::Cause::BadPivot, culprit};
  if (settings.singular != Singular::Refuse || m_inner.findings.free.empty()) return {};
  return {Outcome::Cause::Singular, m_inner.findings.free.front()};
}

template <class Scalar>
Eigen::DagStatistics BorderedFactor<Scalar>::statistics() const {
  Eigen::DagStatistics result = m_inner.statistics();
  result.updatedColumns = m_matrix.multipliers() + sizeOf(m_onInterface.terms);
  result.bytesNeeded += Offset{m_matrix.pattern->entries()} * Offset{sizeof(Scalar)};
  return result;
}

template <class Scalar>
void BorderedFactor<Scalar>::throughBorder(Columns<const Scalar> b, Columns<Scalar> x,
                                           FunctionRef<void(Columns<Scalar>)> use) const {
  const Index rows = m_matrix.pattern->size();
  const Array<RealOf<Scalar>>& scale = m_matrix.scale;
  Array<Scalar> memory(rows * std::min<Offset>(b.count, Vectors<Scalar>::kMostWidth));
  for (Offset first = 0; first < b.count; first += Vectors<Scalar>::kMostWidth) {
    const Columns<Scalar> y{memory.data(), rows, std::min<Offset>(b.count - first, Vectors<Scalar>::kMostWidth)};
    for (Offset r = 0; r < y.count; ++r) {
      for (Index k = 0; k < rows; ++k) y.column(r)[k] = k < sizeOf(scale) ? b.column(first + r)[k] * scale[k] : 0;
    }
    use(y);
    for (Offset r = 0; r < y.count; ++r) {
      for (Index k = 0; k < sizeOf(scale); ++k) x.column(first + r)[k] = y.column(r)[k] * scale[k];
    }
  }
}

template <class Scalar>
void BorderedFactor<Scalar>::substitute(Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  throughBorder(b, x, [&](Columns<Scalar> y) { m_inner.substitute({y.data, y.stride, y.count}, y, job); });
}

template <class Scalar>
SolveResult BorderedFactor<Scalar>::solveBordered(Columns<Scalar> y, const Job& job) const {
  SolveCare care(job.settings.options, true, hasDoubtfulPivots(), true);
  care.goal.mostSteps = std::max(care.goal.mostSteps, kLeastRefinementSteps);
  return m_inner.solve(m_matrix.view(), care, {y.data, y.stride, y.count}, y, job);
}

template <class Scalar>
std::optional<SolveResult> BorderedFactor<Scalar>::solveAlone(Columns<const Scalar> b, Columns<Scalar> x,
                                                              const Job& job) const {
  SolveResult result;
  throughBorder(b, x, [&](Columns<Scalar> y) { result.include(solveBordered(y, job)); });
  return result;
}

// It writes numbers of modulus 1 with the right signs, and folds the rest of the determinant into the first.
template <class Scalar>
bool BorderedFactor<Scalar>::writePivots(PivotUse use, PivotArrays<Scalar>& pivots) const {
  const Index size = m_matrix.unknowns();
  const bool knowsSigns = m_form.hermitian && m_positive == size;
  if (use == PivotUse::Shown || (hasDoubtfulPivots() && !(use == PivotUse::Signs && knowsSigns))) return false;
  std::fill_n(pivots.subdiagonal, size, Scalar(0));
  for (Index k = 0; k < size; ++k) pivots.diagonal[k] = m_form.hermitian && k >= m_positive ? -1 : 1;
  if (use == PivotUse::Signs) return true;

  ScaledProduct product;
  const Pivots<Scalar> inner = m_inner.decomposition->pivots();
  for (Index k = 0; k < inner.count; ++k) {
    if (!inner.startsPair(k)) {
      product.multiply(inner.diagonal[k]);
      continue;
    }
    const PivotPair<Scalar> pair = pairAt(inner, k++);
    for (const Scalar factor :
         {pair.relativeDeterminant(m_form.hermitian) * magnitude(pair.b), Scalar(magnitude(pair.b))})
      product.multiply(factor);
  }
  for (Index k = 0; k < m_matrix.multipliers(); ++k) product.multiply(1 / double{m_matrix.corner(k)});
  for (const auto* scale : {&m_inner.scale, &m_matrix.scale}) {
    for (const RealOf<Scalar> factor : *scale) product.exponent -= 2 * std::ilogb(factor);
  }
  if (m_form.hermitian) product.fraction = std::abs(product.fraction);
  if (!m_form.withDiagonal) {
    const Offset odd = product.exponent & 1;
    product = {std::sqrt(product.fraction * (1.0 + static_cast<double>(odd))), (product.exponent - odd) / 2};
  }
  const std::complex<RealOf<Scalar>> fraction(product.fraction);
  const RealOf<Scalar> parts[] = {fraction.real(), fraction.imag()};
  pivots.diagonal[0] *= loadScalar<Scalar>(parts, 1);
  pivots.exponent = product.exponent;
  return true;
}

DAGCHOL_INSTANTIATE(BorderedFactor);

}  // namespace dagchol
