// SPDX-License-Identifier: MPL-2.0
// The members of a BorderedFactor that has Schur variables.
#include "bordered/bordered_factor.h"

namespace dagchol {
namespace {

constexpr int kMostSteps = 5;

}  // namespace

template <class Scalar>
void BorderedFactor<Scalar>::writeComplement(Columns<Scalar> complement) const {
  m_inner.writeComplement(complement);
  for (Index col = 0; col < sizeOf(m_schur); ++col) {
    for (Index row = 0; row < sizeOf(m_schur); ++row) {
      Scalar& entry = complement.column(col)[row];
      entry = entry / m_matrix.scale[m_schur[row]] / m_matrix.scale[m_schur[col]];
    }
  }
  const Array<Index> place = placesAmong(m_schur, m_matrix.unknowns());
  for (const auto& [w, sigma] : m_onInterface.terms) {
    for (Index j = 0; j < w.size(); ++j) {
      for (Index i = 0; i < w.size(); ++i) {
        complement.column(place[w.rows[j]])[place[w.rows[i]]] +=
            times(w.values[i], mirror(w.values[j], m_form.hermitian)) * static_cast<RealOf<Scalar>>(sigma.rounded());
      }
    }
  }
}

// A load as large as a term goes to its multiplier, and leaves rounding errors of that size in the other unknowns.
// Refinement removes them, if it leaves alone the residuals that are only rounding error.
template <class Scalar>
Array<Scalar> BorderedFactor<Scalar>::solveInterior(const Array<Scalar>& b, Array<Scalar>& x, const Job& job) const {
  Array<Scalar> residual(b.size());
  Array<Scalar> change(b.size());
  Array<RealOf<Scalar>> bound(b.size());
  for (int step = 0;; ++step) {
    m_matrix.view().findResidual(b.data(), x.data(), residual.data(), bound.data());
    for (Index k = 0; k < sizeOf(b); ++k)
      change[k] = magnitude(residual[k]) <= kEpsilon<Scalar> * bound[k] ? Scalar(0) : residual[k];
    for (const Index variable : m_schur) change[variable] = 0;
    if (step == kMostSteps || std::count(change.begin(), change.end(), Scalar(0)) == sizeOf(b)) return residual;
    m_inner.solveHalf(Sweeps::Forward, {change.data(), sizeOf(b), 1}, {change.data(), sizeOf(b), 1}, job);
    std::fill(change.end() - sizeOf(m_schur), change.end(), Scalar(0));
    m_inner.solveHalf(Sweeps::Backward, {change.data(), sizeOf(b), 1}, {change.data(), sizeOf(b), 1}, job);
    std::transform(x.begin(), x.end(), change.begin(), x.begin(), std::plus<>());
  }
}

template <class Scalar>
void BorderedFactor<Scalar>::condense(const Scalar* b, Scalar* halfway, const Job& job) const {
  const Index size = m_matrix.unknowns();
  const Array<Index> place = placesAmong(m_schur, size);
  Array<Scalar> load(m_matrix.pattern->size());
  for (Index k = 0; k < size; ++k) {
    load[k] = b[k] * m_matrix.scale[k];
    if (place[k] == kNone) *halfway++ = b[k];
  }
  Array<Scalar> x(load.size());
  const Array<Scalar> residual = solveInterior(load, x, job);
  for (const Index variable : m_schur) *halfway++ = residual[variable] / m_matrix.scale[variable];
}

template <class Scalar>
void BorderedFactor<Scalar>::expand(const Scalar* halfway, Scalar* x, const Job& job) const {
  const Index size = m_matrix.unknowns();
  const Array<Index> place = placesAmong(m_schur, size);
  Array<Scalar> b(m_matrix.pattern->size());
  Array<Scalar> y(b.size());
  for (Index k = 0; k < size; ++k) {
    if (place[k] == kNone) b[k] = *halfway++ * m_matrix.scale[k];
  }
  for (const Index variable : m_schur) y[variable] = *halfway++ / m_matrix.scale[variable];
  solveInterior(b, y, job);
  for (Index k = 0; k < size; ++k) x[k] = y[k] * m_matrix.scale[k];
}

template <class Scalar>
bool BorderedFactor<Scalar>::solveHalf(Sweeps half, Columns<const Scalar> b, Columns<Scalar> x, const Job& job) const {
  for (Offset r = 0; r < b.count && hasSchurVariables(); ++r)
    half == Sweeps::Forward ? condense(b.column(r), x.column(r), job) : expand(b.column(r), x.column(r), job);
  return hasSchurVariables();
}

#define DAGCHOL_DEFINE(Scalar)                                                  \
  template void BorderedFactor<Scalar>::writeComplement(Columns<Scalar>) const; \
  template bool BorderedFactor<Scalar>::solveHalf(Sweeps, Columns<const Scalar>, Columns<Scalar>, const Job&) const;
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
