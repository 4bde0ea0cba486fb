// SPDX-License-Identifier: MPL-2.0
#include "distributed/pair_rotation.h"

#include <algorithm>
#include <numeric>

#include "scaling/scaling.h"

namespace dagchol::distributed {

template <class Scalar>
PairRotation<Scalar>::PairRotation(const Pattern& original, const Values<Scalar>& numbers)
    : m_other(original.size(), Scalar(0)) {
  ScaledMatrix<Scalar> scaled;
  Matching matching = scaled.choose(original, numbers, Executor::serial());
  pairs = matching.pairs;
  partner = std::move(matching.partner);
  partner.resize(original.size(), kNone);
  scale = std::move(scaled.scale);
  for (const RealOf<Scalar> factor : scale) {
    m_own.push_back(factor);
    logDeterminant += std::log(static_cast<double>(factor));
  }
  for (Index k = 0; k < original.size(); ++k) {
    if (partner[k] > k) rotate(k, partner[k], original, numbers);
  }
  transform(original, numbers);
}

/// A Jacobi rotation, after a phase that makes the coupling real. Neither changes the modulus of the determinant.
template <class Scalar>
void PairRotation<Scalar>::rotate(Index first, Index second, const Pattern& original, const Values<Scalar>& numbers) {
  using Real = RealOf<Scalar>;
  const auto rows = original.row.begin();
  const auto entry = std::lower_bound(rows + original.start[first], rows + original.start[first + 1], second) - rows;
  const Real upper = std::real(m_own[first]);
  const Real lower = std::real(m_own[second]);
  const Scalar coupling = numbers.offDiagonal[entry] * upper * lower;
  const Real difference =
      std::real(numbers.diagonal[first]) * upper * upper - std::real(numbers.diagonal[second]) * lower * lower;
  const Real angle = std::atan2(2 * std::abs(coupling), difference) / 2;
  const Scalar phase = coupling == Scalar(0) ? Scalar(1) : coupling / std::abs(coupling);
  m_own[first] = upper * std::cos(angle);
  m_other[first] = -upper * std::sin(angle);
  m_other[second] = phase * (lower * std::sin(angle));
  m_own[second] = phase * (lower * std::cos(angle));
}

template <class Scalar>
void PairRotation<Scalar>::transform(const Pattern& original, const Values<Scalar>& numbers) {
  const Index size = original.size();
  Array<std::pair<std::pair<Index, Index>, Scalar>> terms;
  values.diagonal.assign(size, Scalar(0));
  const auto spread = [&](Index row, Index col, Scalar value) {
    for (const auto& [i, left] : {std::pair(row, m_own[row]), std::pair(partner[row], m_other[row])}) {
      for (const auto& [j, right] : {std::pair(col, m_own[col]), std::pair(partner[col], m_other[col])}) {
        if (j == kNone || i < j) continue;
        const Scalar term = times(times(mirror(left, true), value), right);
        if (i == j) values.diagonal[i] += std::real(term);
        if (i > j) terms.push_back({{j, i}, term});
      }
    }
  };
  for (Index col = 0; col < size; ++col) {
    spread(col, col, numbers.diagonal[col]);
    for (Index e = original.start[col]; e < original.start[col + 1]; ++e) {
      spread(original.row[e], col, numbers.offDiagonal[e]);
      spread(col, original.row[e], mirror(numbers.offDiagonal[e], true));
    }
  }

  std::stable_sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  Pattern rotated{Array<Index>(size + 1, 0), {}, Array<char>(size, 1)};
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (k == 0 || terms[k].first != terms[k - 1].first) {
      ++rotated.start[terms[k].first.first + 1];
      rotated.row.push_back(terms[k].first.second);
      values.offDiagonal.push_back(0);
    }
    values.offDiagonal.back() += terms[k].second;
  }
  if (rotated.row.size() >= INT32_MAX) throw std::length_error("the rotated matrix has 2^31 entries or more");
  std::partial_sum(rotated.start.begin(), rotated.start.end(), rotated.start.begin());
  pattern = std::make_shared<const Pattern>(std::move(rotated));
}

template <class Scalar>
void PairRotation<Scalar>::toRotated(Columns<Scalar> b) const {
  for (Offset r = 0; r < b.count; ++r) {
    const Array<Scalar> old(b.column(r), b.column(r) + partner.size());
    for (Index k = 0; k < sizeOf(old); ++k) {
      b.column(r)[k] = times(mirror(m_own[k], true), old[k]);
      if (partner[k] != kNone) b.column(r)[k] += times(mirror(m_other[partner[k]], true), old[partner[k]]);
    }
  }
}

template <class Scalar>
void PairRotation<Scalar>::fromRotated(Columns<Scalar> x) const {
  for (Offset r = 0; r < x.count; ++r) {
    const Array<Scalar> old(x.column(r), x.column(r) + partner.size());
    for (Index k = 0; k < sizeOf(old); ++k) {
      x.column(r)[k] = times(m_own[k], old[k]);
      if (partner[k] != kNone) x.column(r)[k] += times(m_other[k], old[partner[k]]);
    }
  }
}

DAGCHOL_INSTANTIATE(PairRotation);

}  // namespace dagchol::distributed
