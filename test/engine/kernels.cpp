// SPDX-License-Identifier: MPL-2.0
#include "kernels/kernels.h"

#include <hwy/targets.h>

#include <boost/mpl/list.hpp>
#include <boost/test/unit_test.hpp>
#include <set>

#include "lowrank/tiles/compression.h"
#include "support/small_dense.h"

using namespace dagchol;
using namespace dagchol::test;

namespace {

using Scalars = boost::mpl::list<float, double, std::complex<float>, std::complex<double>>;

/// Calls check(kernels, random) with many seeds, on BLAS and on every SIMD target that the processor has.
template <class Scalar, class Check>
void onEveryBackEnd(const Check& check) {
  std::vector<const Kernels<Scalar>*> backEnds;
  for (const bool hermitian : {true, !kIsComplex<Scalar>}) {
    backEnds.push_back(&blasKernels<Scalar>(hermitian));
    for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
      hwy::SetSupportedTargetsForTest(targets);
      hwy::GetChosenTarget().Update(targets);
      backEnds.push_back(&simdKernels<Scalar>(hermitian));
    }
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  }
  for (const Kernels<Scalar>* kernels : std::set<const Kernels<Scalar>*>(backEnds.begin(), backEnds.end())) {
    for (unsigned seed = 0; seed < 30; ++seed) {
      Numbers<Scalar> random(seed, kernels->shift());
      BOOST_TEST_CONTEXT(kernels->name() << ", seed " << seed) { check(*kernels, random); }
    }
  }
}

template <class Scalar>
constexpr double kTolerance = 2000 * kEpsilon<Scalar>;

}  // namespace

BOOST_AUTO_TEST_SUITE(kernels)

BOOST_AUTO_TEST_CASE_TEMPLATE(factorize_and_solve_reproduce_the_panel, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const Index cols = random.size(70);
    const bool withDiagonal = random.size(2) == 1;
    const auto top = random.dominant(cols, kernels.hermitian());
    const auto below = random.matrix(random.size(70), cols);
    auto factor = top, scaled = top, factorBelow = below, scaledBelow = below;
    std::vector<Scalar> pivots(cols), inverse(cols);
    BOOST_REQUIRE(kernels.factorize(factor, withDiagonal ? scaled : Block<Scalar>(), pivots.data(), inverse.data()) ==
                  kNone);
    kernels.solve(factorBelow, withDiagonal ? scaled : factor, inverse.data(),
                  withDiagonal ? scaledBelow : Block<Scalar>());
    factor.clearUpper();
    const auto right = withDiagonal ? factor.timesDiagonal(pivots) : factor;
    BOOST_TEST(top.minusProduct(factor, right, kernels.hermitian()).largest(true) < kTolerance<Scalar>);
    BOOST_TEST(below.minusProduct(factorBelow, right, kernels.hermitian()).largest() < kTolerance<Scalar>);
    if (withDiagonal) BOOST_TEST(scaledBelow.distance(factorBelow.timesDiagonal(pivots)) < kTolerance<Scalar>);

    const Index bad = random.size(cols) - 1;
    factor = top;
    factor.view().set(bad, bad / 2, std::numeric_limits<RealOf<Scalar>>::quiet_NaN());
    BOOST_TEST(kernels.factorize(factor, withDiagonal ? scaled : Block<Scalar>(), pivots.data(), inverse.data()) ==
               bad);
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_whole_node_leaves_its_columns_and_its_element, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const Index cols = random.size(kNarrowNode + 3);
    const Index below = random.size(40);
    const Index firstBelow = roundUp(cols, 1 << kernels.shift());
    const bool withDiagonal = random.size(2) == 1;
    const Stored<Scalar> given(firstBelow + below, cols, kernels.shift());
    kernels.copy(given.view(), random.dominant(cols, kernels.hermitian()));
    kernels.copy(given.view().rowsFrom(firstBelow), random.matrix(below, cols));
    auto columns = given, scaled = given, memory = random.matrix(below, below);
    const auto element = Block<Scalar>::inColumns(memory.view().data, below, below, kernels.shift());
    std::vector<Scalar> pivots(cols), inverse(cols);
    const auto eliminate = [&] {
      return kernels.eliminate(
          {columns, withDiagonal ? scaled : Block<Scalar>(), element, pivots.data(), inverse.data()});
    };
    BOOST_REQUIRE(eliminate() == kNone);
    columns.clearUpper();
    const auto right = withDiagonal ? columns.timesDiagonal(pivots) : columns;
    BOOST_TEST(given.minusProduct(columns, right.view(), kernels.hermitian()).largest(true) < kTolerance<Scalar>);
    const auto expected =
        Stored<Scalar>(below, below, kernels.shift())
            .minusProduct(columns.view().rowsFrom(firstBelow), right.view().rowsFrom(firstBelow), kernels.hermitian());
    double worst = 0;
    expected.forEach([&](Index row, Index col) {
      if (row >= col) worst = worse(worst, std::abs(element.get(row, col) - expected.view().get(row, col)));
    });
    for (Index k = 0; k < cols; ++k) worst = worse(worst, std::abs(pivots[k] * inverse[k] - Scalar(1)));
    BOOST_TEST(worst < kTolerance<Scalar>);

    using Limits = std::numeric_limits<RealOf<Scalar>>;
    for (const RealOf<Scalar> value : {Limits::quiet_NaN(), Limits::infinity(), RealOf<Scalar>(-1)}) {
      const Index bad = random.size(cols) - 1;
      columns = given;
      columns.view().set(bad, bad, value);
      BOOST_TEST(eliminate() == (value < 0 && (withDiagonal || !kernels.hermitian()) ? kNone : bad));
    }
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(updates_subtract_the_product_and_nothing_else, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const Index depth = random.size(40);
    const auto left = random.matrix(random.size(150), depth);
    const auto right = random.matrix(random.size(60), depth);
    auto dest = random.matrix(left.rows(), right.rows());
    const auto expected = dest.minusProduct(left, right, kernels.hermitian());
    kernels.update(dest, left, right, {}, {Upcoming::Operand::of(right.view()), Upcoming::Operand::of(left.view())});
    BOOST_TEST(dest.distance(expected) < kTolerance<Scalar>);

    const Index rowSkip = std::min(left.rows(), random.size(1 << kernels.shift())) - 1;
    const Index colSkip = std::min(right.rows(), random.size(1 << kernels.shift())) - 1;
    const std::vector<Index> rows = random.ascending(left.rows() - rowSkip);
    const std::vector<Index> cols = random.ascending(right.rows() - colSkip);
    auto spread = random.matrix(rows.back() + 3, cols.back() + 3);
    auto scattered = spread.copy();
    const auto product =
        Stored<Scalar>(left.rows(), right.rows(), kernels.shift()).minusProduct(left, right, kernels.hermitian());
    for (Index i = 0; i < sizeOf(rows); ++i) {
      for (Index j = 0; j < sizeOf(cols); ++j)
        scattered.view().add(rows[i], cols[j], product.view().get(rowSkip + i, colSkip + j));
    }
    kernels.updateBetween(spread, {rows.data(), sizeOf(rows), rowSkip}, {cols.data(), sizeOf(cols), colSkip}, left,
                          right, false, {});
    BOOST_TEST(spread.distance(scattered) < kTolerance<Scalar>);
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_generated_element_is_added_at_its_rows, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const auto left = random.matrix(random.size(150), random.size(20));
    Stored<Scalar> memory = random.matrix(left.rows(), left.rows());
    const auto element = Block<Scalar>::inColumns(memory.view().data, left.rows(), left.rows(), kernels.shift());
    kernels.update(element, left, left, {true, true, 0}, {});
    const std::vector<Index> rows = random.ascending(left.rows());
    const Stored<Scalar> dest(rows.back() + 1, rows.back() + 1, kernels.shift());
    kernels.addElement(dest, {rows.data(), sizeOf(rows)}, {rows.data(), sizeOf(rows)}, element);
    const Stored<Scalar> spread(dest.rows(), left.view().cols, kernels.shift());
    for (Index i = 0; i < sizeOf(rows); ++i) {
      for (Index k = 0; k < left.view().cols; ++k) spread.view().set(rows[i], k, left.view().get(i, k));
    }
    const std::vector<Scalar> minusOne(left.view().cols, Scalar(-1));
    BOOST_TEST(dest.minusProduct(spread, spread.timesDiagonal(minusOne), kernels.hermitian()).largest(true) <
               kTolerance<Scalar>);
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_gather_takes_rows_in_any_order_and_zeroes_the_rest, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const auto source = random.matrix(random.size(40), random.size(20));
    auto dest = random.matrix(random.size(40), random.size(20));
    std::vector<Index> rows(roundUp(dest.rows(), 1 << kernels.shift()), kNone);
    std::vector<Index> cols(dest.view().cols);
    for (Index i = 0; i < dest.rows(); ++i) rows[i] = random.size(source.rows() + 1) - 2;
    for (Index& col : cols) col = random.size(source.view().cols + 1) - 2;
    kernels.gather(dest, source, rows.data(), cols.data());
    for (Index i = 0; i < sizeOf(rows); ++i) {
      for (Index j = 0; j < sizeOf(cols); ++j) {
        BOOST_TEST(dest.view().get(i, j) ==
                   (rows[i] == kNone || cols[j] == kNone ? Scalar(0) : source.view().get(rows[i], cols[j])));
      }
    }
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(substitutions_undo_the_products, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const Index cols = random.size(40);
    auto triangle = random.dominant(cols, kernels.hermitian());
    triangle.clearUpper();
    const auto rectangle = random.matrix(random.size(90), cols);
    std::vector<Scalar> inverse(cols);
    for (Index k = 0; k < cols; ++k) inverse[k] = Scalar(1) / triangle.view().get(k, k);
    const std::vector<Index> rows = random.ascending(rectangle.rows());
    const Index width =
        Vectors<Scalar>::widthFor(random.size(random.size(2) == 1 ? 2 : Vectors<Scalar>::kMostWidth), kernels.shift());
    auto memory = random.matrix(cols + rows.back() + 1, width);
    auto before = memory.copy();
    const Vectors<Scalar> x{memory.view().data, width};
    const Vectors<Scalar> b{before.view().data, width};
    const Trapezoid<Scalar> part{triangle, inverse.data(), rectangle, {rows.data(), sizeOf(rows), 0, -cols}};
    const auto entry = [&](Index row, Index col) {
      return row < cols ? triangle.view().get(row, col) : rectangle.view().get(row - cols, col);
    };
    const auto place = [&](Index row) { return row < cols ? row : part.rows[row - cols]; };

    double worst = 0;
    kernels.forward(part, x, x);
    for (Index row = 0; row < cols + sizeOf(rows); ++row) {
      Scalar sum = row < cols ? Scalar(0) : x.get(place(row), width - 1);
      for (Index col = 0; col < cols; ++col) sum += entry(row, col) * x.get(col, width - 1);
      worst = worse(worst, std::abs(sum - b.get(place(row), width - 1)));
    }
    std::copy_n(b.data, x.rowStride() * memory.rows(), x.data);
    kernels.backward(part, x, x);
    for (Index col = 0; col < cols; ++col) {
      Scalar sum = 0;
      for (Index row = 0; row < cols + sizeOf(rows); ++row)
        sum += mirror(entry(row, col), kernels.hermitian()) * x.get(place(row), width - 1);
      worst = worse(worst, std::abs(sum - b.get(col, width - 1)));
    }
    BOOST_TEST(worst < kTolerance<Scalar>);
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(largest_sees_every_entry_and_any_nan, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const auto block = random.matrix(random.size(50), random.size(9));
    BOOST_TEST(std::abs(kernels.largest(block) - block.largest()) < kTolerance<Scalar>);
    block.view().set(random.size(block.rows()) - 1, 0, std::numeric_limits<RealOf<Scalar>>::quiet_NaN());
    BOOST_TEST(std::isinf(kernels.largest(block)));
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(compression_finds_the_rank_of_a_product_and_leaves_a_full_block_dense, Scalar, Scalars) {
  onEveryBackEnd<Scalar>([](const Kernels<Scalar>& kernels, Numbers<Scalar>& random) {
    const Index rows = 45 + random.size(30);
    const Index cols = 45 + random.size(30);
    const Index rank = random.size(10);
    const double tolerance = 4 * kTolerance<Scalar>;
    Compression<Scalar> compression;
    BOOST_TEST(compression.findRank(random.matrix(rows, cols), tolerance, kernels) == kNone);
    const Stored<Scalar> zero(rows, cols, kernels.shift());
    BOOST_TEST(compression.findRank(zero, tolerance, kernels) == 0);

    const auto block = zero.minusProduct(random.matrix(rows, rank), random.matrix(cols, rank), true);
    BOOST_REQUIRE(compression.findRank(block, tolerance, kernels) == rank);
    std::vector<RealOf<Scalar>> memory(Tile<Scalar>::storage(rows, cols, rank, kernels.shift()));
    const Tile<Scalar> tile(memory.data(), rows, cols, rank, kernels.shift());
    compression.write(tile, kernels);
    double worst = 0;
    for (Index k = 0; k < rows * cols; ++k) {
      Scalar left = block.view().get(k / cols, k % cols);
      for (Index term = 0; term < rank; ++term) left += tile.tall.get(k / cols, term) * tile.wide.get(term, k % cols);
      worst = std::abs(left) <= worst ? worst : std::abs(left);
    }
    BOOST_TEST(worst < tolerance);
  });
}

BOOST_AUTO_TEST_SUITE_END()
