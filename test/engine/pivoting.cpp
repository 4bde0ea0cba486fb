// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <numeric>

#include "factor/nodal/pivoting/block_pivoting.h"
#include "factor/nodal/pivoting/small_front.h"
#include "scaling/matching.h"
#include "support/small_dense.h"

using namespace dagchol;
using namespace dagchol::test;

namespace {

/// One front with tiny panels, pivoted by itself.
template <class Scalar>
class LoneFront {
 public:
  /// `whole` holds the lower triangle; its first `own` columns may be eliminated.
  LoneFront(const Stored<Scalar>& whole, Index own, Index width, bool hermitian)
      : m_kernels(simdKernels<Scalar>(hermitian)), m_whole(whole), m_diagonals(2 * own), m_variables(own) {
    const NodeShape shape{own, whole.rows() - own, roundUp(width, 1 << m_kernels.shift()), m_kernels.shift()};
    matrix = {m_entries.reserve(shape.entries() * kParts<Scalar>), shape, 0, m_diagonals.data(),
              m_diagonals.data() + own};
    matrix.setZero();
    whole.forEach([&](Index row, Index col) {
      if (col < own && row >= col) matrix.set(localRow(row), col, original(row, col));
    });
    std::iota(m_variables.begin(), m_variables.end(), 0);
  }

  /// Returns the column at which a NaN stopped it, or kNone.
  Index pivot(PivotRules<double> rules) {
    Front<Scalar> front(matrix, m_variables.data(), m_kernels, rules);
    Scratch<Scalar> scratch;
    Buffer<double> memory;
    BlockPivoting<Scalar>(front, memory, &scratch).runAlone(0);
    return front.broken;
  }

  double largestInL() const {
    double most = 0;
    m_whole.forEach(
        [&](Index row, Index col) { most = col < matrix.eliminated ? worse(most, std::abs(lower(row, col))) : most; });
    return most;
  }

  /// Of the permuted front against L D L' plus the delayed columns.
  double error() const {
    const bool hermitian = m_kernels.hermitian();
    double most = 0;
    m_whole.forEach([&](Index row, Index col) {
      if (col >= matrix.shape.own || row < col) return;
      Scalar sum = col < matrix.eliminated ? Scalar(0) : matrix.get(localRow(row), col);
      for (Index k = 0; k < matrix.eliminated; ++k) {
        sum += lower(row, k) * matrix.pivots[k] * mirror(lower(col, k), hermitian);
        if (!matrix.startsPair(k)) continue;
        sum += lower(row, k + 1) * matrix.subdiagonal[k] * mirror(lower(col, k), hermitian) +
               lower(row, k) * mirror(matrix.subdiagonal[k] * lower(col, k + 1), hermitian);
      }
      most = worse(most, std::abs(sum - original(row < matrix.shape.own ? m_variables[row] : row, m_variables[col])));
    });
    return most;
  }

  NodalMatrix<Scalar> matrix;

 private:
  Index localRow(Index row) const {
    return row < matrix.shape.own ? row : row - matrix.shape.own + matrix.shape.firstBelow();
  }
  Scalar lower(Index row, Index col) const {
    return row <= col ? Scalar(row == col ? 1 : 0) : matrix.get(localRow(row), col);
  }
  Scalar original(Index row, Index col) const {
    if (row == col && m_kernels.hermitian()) return std::real(m_whole.view().get(row, row));
    return row >= col ? m_whole.view().get(row, col) : mirror(m_whole.view().get(col, row), m_kernels.hermitian());
  }

  const Kernels<Scalar>& m_kernels;
  Stored<Scalar> m_whole;
  Buffer<double> m_entries;
  std::vector<Scalar> m_diagonals;
  std::vector<Index> m_variables;
};

template <class Scalar>
void checkRandomFronts(bool hermitian) {
  Index delayed = 0;
  for (unsigned seed = 0; seed < 120; ++seed) {
    Numbers<Scalar> random(seed, 0);
    const Index own = random.size(60);
    const bool root = seed % 3 == 0;
    const Index rows = own + (root ? 0 : random.size(20));
    const Stored<Scalar> whole = random.matrix(rows, rows);
    whole.forEach([&](Index row, Index col) {
      // Zero diagonals call for 2x2 pivots, and large entries below the own rows force delays.
      if (row == col && seed % 2 == 0 && own > 1) whole.view().set(row, col, 0);
      if (row >= own && col % 5 == 0) whole.view().set(row, col, 300.0 * whole.view().get(row, col));
    });
    const double threshold = seed % 4 < 2 ? 0.01 : 0.4;
    LoneFront<Scalar> front(whole, own, random.size(24), hermitian);
    BOOST_TEST_CONTEXT("seed " << seed) {
      BOOST_TEST(front.pivot({threshold, 0, true, root}) == kNone);
      BOOST_TEST(front.largestInL() <= (1 + 1e-12) / threshold);
      BOOST_TEST(front.error() < 1e-9);
      if (root) BOOST_TEST(front.matrix.eliminated == own);
    }
    delayed += own - front.matrix.eliminated;
  }
  BOOST_TEST(delayed > 100);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(pivoting)

BOOST_AUTO_TEST_CASE(real_fronts_respect_the_threshold) { checkRandomFronts<double>(true); }
BOOST_AUTO_TEST_CASE(hermitian_fronts_respect_the_threshold) { checkRandomFronts<std::complex<double>>(true); }
BOOST_AUTO_TEST_CASE(complex_symmetric_fronts_respect_the_threshold) { checkRandomFronts<std::complex<double>>(false); }

BOOST_AUTO_TEST_CASE(a_singular_front_gets_zero_pivots) {
  const Stored<double> thin = Numbers<double>(1, 0).matrix(40, 7);
  LoneFront<double> front(Stored<double>(40, 40, 0).minusProduct(thin, thin, true), 40, 8, true);
  BOOST_TEST(front.pivot({0.01, 1e-11, true, true}) == kNone);
  BOOST_TEST(std::count(front.matrix.pivots, front.matrix.pivots + 40, 0.0) == 33);
  BOOST_TEST(front.error() < 1e-10);
}

BOOST_AUTO_TEST_CASE(a_nan_stops_the_front) {
  for (Index row = 0; row < 30; ++row) {
    const Stored<double> whole = Numbers<double>(row, 0).dominant(30, true);
    whole.view().set(row, row / 2, std::nan(""));
    BOOST_TEST(LoneFront<double>(whole, 20, 8, true).pivot({0.01, 0, true, false}) != kNone);
  }
}

BOOST_AUTO_TEST_CASE(the_matching_scales_entries_to_at_most_one_and_pairs_to_one) {
  // The matching sees each entry rounded to a quarter of an octave.
  const double slack = std::exp2(1.0 / 8) + 1e-9;
  for (unsigned seed = 0; seed < 50; ++seed) {
    Numbers<double> random(seed, 0);
    const Index size = 2 * random.size(20);
    Pattern pattern;
    Values<double> sizes{Array<double>(size, 0), {}};
    // Even unknowns touch only odd ones, so every cycle of the matching splits into pairs.
    for (Index col = 0; col < size; ++col) {
      for (Index row = col + 1; row < size; row += 2) {
        if (row > col + 1 && random.size(4) > 1) continue;
        pattern.row.push_back(row);
        sizes.offDiagonal.push_back(std::pow(10.0, random.size(90) / 10.0 - 4));
      }
      pattern.start.push_back(pattern.entries());
    }
    const Matching matching = matchUnknowns(pattern, sizes);
    BOOST_TEST(matching.pairs == size / 2);
    for (Index col = 0; col < size; ++col) {
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const double scaled = sizes.offDiagonal[e] * matching.scale[col] * matching.scale[pattern.row[e]];
        BOOST_TEST(scaled < slack);
        if (matching.partner[col] == pattern.row[e]) BOOST_TEST(scaled > 1 / slack);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
