// SPDX-License-Identifier: MPL-2.0
#include "matrix/low_rank_terms.h"

#include <cstring>

namespace dagchol {

template <class Scalar>
TermVector<Scalar>::TermVector(const SparseColumns<Scalar>& columns, Index col) {
  RealOf<Scalar> sign = 0;
  for (Offset p = columns.start[col]; p < columns.start[col + 1]; ++p) {
    const Scalar value = columns.value[p];
    if (value == Scalar(0)) continue;
    if (sign == 0) sign = (std::real(value) != 0 ? std::real(value) : std::imag(value)) < 0 ? -1 : 1;
    rows.push_back(columns.row[p]);
    // Adding zero turns a part that is -0 into +0.
    values.push_back(value * sign + Scalar(0));
  }
}

template <class Scalar>
bool TermVector<Scalar>::operator<(const TermVector& other) const {
  if (rows != other.rows) return rows < other.rows;
  return !rows.empty() && std::memcmp(values.data(), other.values.data(), values.size() * sizeof(Scalar)) < 0;
}

template <class Scalar>
bool LowRankTerms<Scalar>::add(TermVector<Scalar> w, double sigma) {
  if (w.size() == 0 || sigma == 0) return false;
  const auto [term, isNew] = terms.try_emplace(std::move(w));
  term->second.add(sigma);
  if (term->second.isZero()) terms.erase(term);
  return !isNew;
}

template <class Scalar>
RankUpdate<Scalar> LowRankTerms<Scalar>::asUpdate() const {
  RankUpdate<Scalar> update;
  for (const bool adds : {true, false}) {
    for (const auto& [w, sigma] : terms) {
      if ((sigma.rounded() > 0) != adds) continue;
      update.w.row.insert(update.w.row.end(), w.rows.begin(), w.rows.end());
      update.w.value.insert(update.w.value.end(), w.values.begin(), w.values.end());
      update.w.start.push_back(static_cast<Offset>(update.w.row.size()));
      update.sigma.push_back(static_cast<RealOf<Scalar>>(sigma.rounded()));
    }
  }
  return update;
}

template <class Scalar>
void LowRankTerms<Scalar>::subtractProduct(const Scalar* x, bool hermitian, Scalar* residual,
                                           RealOf<Scalar>* bound) const {
  for (const auto& [w, sum] : terms) {
    const auto sigma = static_cast<RealOf<Scalar>>(sum.rounded());
    Scalar product = 0;
    RealOf<Scalar> moduli = 0;
    for (Index k = 0; k < w.size(); ++k) {
      const Scalar term = times(mirror(w.values[k], hermitian), x[w.rows[k]]);
      product += term;
      moduli += magnitude(term);
    }
    for (Index k = 0; k < w.size(); ++k) {
      residual[w.rows[k]] -= times(w.values[k] * sigma, product);
      bound[w.rows[k]] += magnitude(w.values[k] * sigma) * moduli;
    }
  }
}

template struct TermVector<float>;
template struct TermVector<double>;
template struct TermVector<std::complex<float>>;
template struct TermVector<std::complex<double>>;
DAGCHOL_INSTANTIATE(LowRankTerms);

}  // namespace dagchol
