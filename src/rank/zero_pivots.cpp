// SPDX-License-Identifier: MPL-2.0
#include "rank/zero_pivots.h"

#include "rank/pivot_evidence.h"
#include "solve/substitution.h"

namespace dagchol {
namespace {

/// Pivots that share one backward solve.
constexpr Index kPivotsPerBatch = 8;
/// Each verdict costs about a solve. The search for any zero gives up after this many of the likeliest pivots. The
/// search for all begins with the least likely, and after this many zeros in a row takes the rest for zeros too.
constexpr Index kConvincingRun = 128;

template <class Scalar>
class Trial {
 public:
  Trial(const NodalFactor<Scalar>& factor, const Pattern& pattern, const Values<Scalar>& values)
      : m_factor(factor), m_diagonal(factor.diagonal), m_pattern(pattern), m_values(values) {}

  Index columnsOf(const SmallPivot& pivot) const { return m_diagonal.startsPair(pivot.position) ? 2 : 1; }

  void judge(Span<const SmallPivot> batch, Verdict* verdicts, const Executor& executor) {
    Array<Index> firstColumn{0};
    for (const SmallPivot& pivot : batch) firstColumn.push_back(firstColumn.back() + columnsOf(pivot));
    const Index width = Vectors<Scalar>::widthFor(firstColumn.back(), m_factor.symbolic.shift);
    const Offset numbers = Offset{m_pattern.size()} * width * kParts<Scalar>;
    const Vectors<Scalar> z{m_memory.reserve(numbers), width};
    std::fill_n(z.data, numbers, 0);
    for (Index k = 0; k < batch.size(); ++k) {
      for (Index j = 0; j < columnsOf(batch[k]); ++j) z.set(batch[k].position + j, firstColumn[k] + j, 1);
    }
    substituteBackward(m_factor, z, executor);
    executor.forRanges(batch.size(), 1, [&](Index first, Index end) {
      for (Index k = first; k < end; ++k) verdicts[k] = judgeOne(batch[k].position, z, firstColumn[k]);
    });
  }

 private:
  Array<Scalar> byUnknowns(Vectors<Scalar> z, Index column) const {
    Array<Scalar> vector(m_pattern.size());
    for (Index k = 0; k < m_pattern.size(); ++k) vector[m_factor.order()[k]] = z.get(k, column);
    return vector;
  }

  /// The coupling of a 2x2 pivot decides whether it is singular.
  Verdict judgeOne(Index position, Vectors<Scalar> z, Index column) const {
    const bool hermitian = m_factor.form.hermitian;
    const Array<Scalar> first = byUnknowns(z, column);
    if (!m_diagonal.startsPair(position)) {
      return judgePivot(m_pattern, m_values, hermitian, first.data(), first.data(), m_diagonal.pivots[position]);
    }
    const Array<Scalar> second = byUnknowns(z, column + 1);
    return judgePivot(m_pattern, m_values, hermitian, second.data(), first.data(), m_diagonal.subdiagonal[position]);
  }

  const NodalFactor<Scalar>& m_factor;
  const Diagonal<Scalar>& m_diagonal;
  const Pattern& m_pattern;
  const Values<Scalar>& m_values;
  Buffer<RealOf<Scalar>> m_memory;
};

}  // namespace

template <class Scalar>
ZeroPivots findZeroPivots(const NodalFactor<Scalar>& factor, const Pattern& pattern, const Values<Scalar>& values,
                          Array<SmallPivot> small, ZerosWanted wanted, const Executor& executor) {
  std::stable_sort(small.begin(), small.end(), [&](const SmallPivot& a, const SmallPivot& b) {
    return wanted == ZerosWanted::Any ? a.margin < b.margin : a.margin > b.margin;
  });
  Trial<Scalar> trial(factor, pattern, values);
  Array<Verdict> verdicts(small.size(), wanted == ZerosWanted::Any ? Verdict::Genuine : Verdict::Zero);
  bool found = false;
  for (Index first = 0, run = 0; first < sizeOf(small) && run < kConvincingRun && !found; first += kPivotsPerBatch) {
    const Index end = std::min(first + kPivotsPerBatch, sizeOf(small));
    trial.judge({small.data() + first, small.data() + end}, verdicts.data() + first, executor);
    for (Index k = first; k < end; ++k) {
      run = wanted == ZerosWanted::Any || verdicts[k] == Verdict::Zero ? run + 1 : 0;
      found |= wanted == ZerosWanted::Any && verdicts[k] == Verdict::Zero;
    }
  }

  ZeroPivots zeros;
  for (Index k = 0; k < sizeOf(small); ++k) {
    const Index columns = trial.columnsOf(small[k]);
    if (verdicts[k] != Verdict::Genuine) zeros.doubtful += columns;
    for (Index j = 0; j < columns && verdicts[k] == Verdict::Zero; ++j)
      zeros.positions.push_back(small[k].position + j);
    const bool dropped = columns == 1 && factor.diagonal.pivots[small[k].position] == Scalar(0);
    zeros.droppedTooMuch |= dropped && verdicts[k] != Verdict::Zero;
  }
  std::sort(zeros.positions.begin(), zeros.positions.end());
  return zeros;
}

template <class Scalar>
void dropPivots(NodalFactor<Scalar>& factor, const Array<Index>& positions) {
  Diagonal<Scalar>& diagonal = factor.diagonal;
  Index node = 0;
  for (const Index k : positions) {
    while (factor.first(node + 1) <= k) ++node;
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    const Index col = k - factor.first(node);
    const auto column = matrix.column(col);
    for (Index row = col + 1; row < matrix.shape.rows(); ++row) column.set(row, 0);
    matrix.pivots[col] = matrix.subdiagonal[col] = 0;
    diagonal.pivots[k] = diagonal.inverse[k] = diagonal.subdiagonal[k] = diagonal.inverseSubdiagonal[k] = 0;
  }
}

#define DAGCHOL_DEFINE(Scalar)                                                                          \
  template ZeroPivots findZeroPivots(const NodalFactor<Scalar>&, const Pattern&, const Values<Scalar>&, \
                                     Array<SmallPivot>, ZerosWanted, const Executor&);                  \
  template void dropPivots(NodalFactor<Scalar>&, const Array<Index>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
