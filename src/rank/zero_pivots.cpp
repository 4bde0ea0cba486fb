// SPDX-License-Identifier: MPL-2.0
#include "rank/zero_pivots.h"

#include "rank/pivot_evidence.h"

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
  Trial(const Decomposition<Scalar>& factor, const Values<Scalar>& values)
      : m_factor(factor), m_pivots(factor.pivots()), m_pattern(*factor.problem().pattern), m_values(values) {}

  Index columnsOf(const SmallPivot& pivot) const { return m_pivots.startsPair(pivot.position) ? 2 : 1; }

  void judge(Span<const SmallPivot> batch, Verdict* verdicts, const Executor& executor) {
    Array<Index> firstColumn{0};
    for (const SmallPivot& pivot : batch) firstColumn.push_back(firstColumn.back() + columnsOf(pivot));
    const Vectors<Scalar> z = m_factor.vectorsFor(firstColumn.back(), m_memory);
    m_factor.clear(z, nullptr);
    for (Index k = 0; k < batch.size(); ++k) {
      for (Index j = 0; j < columnsOf(batch[k]); ++j) z.set(batch[k].position + j, firstColumn[k] + j, 1);
    }
    m_factor.backward(z, nullptr, executor);
    executor.forRanges(batch.size(), 1, [&](Index first, Index end) {
      for (Index k = first; k < end; ++k) verdicts[k] = judgeOne(batch[k].position, z, firstColumn[k]);
    });
  }

 private:
  Array<Scalar> byUnknowns(Vectors<Scalar> z, Index column) const {
    Array<Scalar> vector(m_pattern.size());
    for (Index k = 0; k < m_pattern.size(); ++k) vector[m_factor.pivotOrder()[k]] = z.get(k, column);
    return vector;
  }

  /// The coupling of a 2x2 pivot decides whether it is singular.
  Verdict judgeOne(Index position, Vectors<Scalar> z, Index column) const {
    const bool hermitian = m_factor.problem().form.hermitian;
    const Array<Scalar> first = byUnknowns(z, column);
    if (!m_pivots.startsPair(position)) {
      return judgePivot(m_pattern, m_values, hermitian, first.data(), first.data(), m_pivots.diagonal[position]);
    }
    const Array<Scalar> second = byUnknowns(z, column + 1);
    return judgePivot(m_pattern, m_values, hermitian, second.data(), first.data(), m_pivots.subdiagonal[position]);
  }

  const Decomposition<Scalar>& m_factor;
  Pivots<Scalar> m_pivots;
  const Pattern& m_pattern;
  const Values<Scalar>& m_values;
  RawBuffer m_memory;
};

}  // namespace

template <class Scalar>
ZeroPivots findZeroPivots(const Decomposition<Scalar>& factor, const Values<Scalar>& values, Array<SmallPivot> small,
                          ZerosWanted wanted, const Executor& executor) {
  std::stable_sort(small.begin(), small.end(), [&](const SmallPivot& a, const SmallPivot& b) {
    return wanted == ZerosWanted::Any ? a.margin < b.margin : a.margin > b.margin;
  });
  Trial<Scalar> trial(factor, values);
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
    const bool dropped = factor.pivots().isZero(small[k].position);
    for (Index position = small[k].position; position < small[k].position + columns; ++position) {
      if (verdicts[k] != Verdict::Genuine || dropped) zeros.doubtful.push_back(position);
      if (verdicts[k] == Verdict::Zero) zeros.positions.push_back(position);
    }
    zeros.droppedTooMuch |= dropped && verdicts[k] != Verdict::Zero;
  }
  std::sort(zeros.positions.begin(), zeros.positions.end());
  std::sort(zeros.doubtful.begin(), zeros.doubtful.end());
  return zeros;
}

#define DAGCHOL_DEFINE(Scalar)                                                                               \
  template ZeroPivots findZeroPivots(const Decomposition<Scalar>&, const Values<Scalar>&, Array<SmallPivot>, \
                                     ZerosWanted, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
