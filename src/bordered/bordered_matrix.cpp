// SPDX-License-Identifier: MPL-2.0
#include "bordered/bordered_matrix.h"

#include "scaling/equilibration.h"
#include "support/memory.h"

namespace dagchol {
namespace {

template <class Scalar>
Array<RealOf<Scalar>> equilibrate(const AssembledMatrix<Scalar>& matrix) {
  Equilibration<Scalar> balance;
  if (!balance.byDiagonal(*matrix.pattern, *matrix.values, Executor::serial()))
    balance.fromCallersUnits(*matrix.pattern, *matrix.values);
  Array<RealOf<Scalar>> scale(balance.scale.size());
  std::transform(balance.scale.begin(), balance.scale.end(), scale.begin(), powerOfTwoBelow<RealOf<Scalar>>);
  return scale;
}

/// Sorts the entries into the columns of a pattern that has its diagonal already. Those in one place add up.
template <class Scalar>
void compress(Array<Entry<Scalar>> entries, Pattern& pattern, Array<Scalar>& values) {
  if (entries.size() >= INT32_MAX) throw OutOfMemory(static_cast<double>(entries.size()) * sizeof(Entry<Scalar>));
  std::stable_sort(entries.begin(), entries.end(), [](const Entry<Scalar>& a, const Entry<Scalar>& b) {
    return std::pair(a.col, a.row) < std::pair(b.col, b.row);
  });
  auto next = entries.begin();
  for (Index col = 0; col < sizeOf(pattern.hasDiagonal); ++col) {
    for (; next != entries.end() && next->col == col; ++next) {
      if (pattern.entries() == pattern.start.back() || pattern.row.back() != next->row)
        pattern.row.push_back(next->row), values.push_back(0);
      values.back() += next->value;
    }
    pattern.start.push_back(pattern.entries());
  }
}

}  // namespace

template <class Scalar>
BorderedMatrix<Scalar>::BorderedMatrix(const SymmetricMatrix<Scalar>& matrix, const LowRankTerms<Scalar>& terms)
    : hermitian(matrix.given().hermitian) {
  const AssembledMatrix<Scalar> rest = matrix.assemble();
  const Pattern& old = *rest.pattern;
  scale = equilibrate(rest);
  Pattern grown{{0}, {}, old.hasDiagonal};
  Array<Entry<Scalar>> entries;
  for (Index col = 0; col < old.size(); ++col) {
    values.diagonal.push_back(rest.values->diagonal[col] * scale[col] * scale[col]);
    for (Index e = old.start[col]; e < old.start[col + 1]; ++e) {
      const Index row = old.row[e];
      const Scalar value = rest.values->offDiagonal[e] * scale[col] * scale[row];
      entries.push_back(row > col ? Entry<Scalar>{row, col, value} : Entry<Scalar>{col, row, mirror(value, hermitian)});
    }
  }

  const Index tooLong = matrix.tooLongToMerge();
  for (const auto& [w, sigma] : terms.terms) {
    double length = 0;
    for (Index k = 0; k < w.size(); ++k) length = std::max(length, double{magnitude(w.values[k])} * scale[w.rows[k]]);
    const Real unit = powerOfTwoBelow<Real>(1 / length);
    for (Index k = 0; k < w.size(); ++k) {
      const Index row = w.rows[k];
      entries.push_back({sizeOf(values.diagonal), row, mirror(w.values[k], hermitian) * scale[row] * unit});
      grown.hasDiagonal[row] = 1;
      if (w.size() >= tooLong) continue;
      tied.push_back(row);
      for (Index j = 0; j < k; ++j) entries.push_back({row, w.rows[j], 0});
    }
    const double corner = std::clamp<double>(unit / std::abs(sigma.rounded()) * unit, std::numeric_limits<Real>::min(),
                                             std::numeric_limits<Real>::max());
    values.diagonal.push_back(static_cast<Real>(std::copysign(corner, -sigma.rounded())));
    grown.hasDiagonal.push_back(1);
  }
  std::sort(tied.begin(), tied.end());
  tied.erase(std::unique(tied.begin(), tied.end()), tied.end());
  compress(std::move(entries), grown, values.offDiagonal);
  pattern = std::make_shared<const Pattern>(std::move(grown));
}

template struct BorderedMatrix<float>;
template struct BorderedMatrix<double>;
template struct BorderedMatrix<std::complex<float>>;
template struct BorderedMatrix<std::complex<double>>;

}  // namespace dagchol
