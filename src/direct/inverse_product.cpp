// SPDX-License-Identifier: MPL-2.0
#include "direct/inverse_product.h"

#include <numeric>

#include "kernels/kernels.h"

namespace dagchol {
namespace {

/// The rows that one call of the kernel multiplies. Both operands then stay in the cache.
constexpr Index kDepth = 128;

/// Some columns of Y, without the rows that they do not reach.
template <class Scalar>
struct Batch {
  Vectors<Scalar> vectors() const { return {numbers.data(), width}; }

  /// Their numbers in W.
  Span<const Index> columns;
  Array<Index> positions;
  Index width = 0;
  mutable Array<RealOf<Scalar>> numbers;
};

template <class Scalar>
Array<Index> inOrderOfTree(const SparseColumns<Scalar>& w, const Array<Index>& position) {
  Array<Index> lowest(w.count(), INT32_MAX);
  for (Index col = 0; col < w.count(); ++col) {
    for (const Index row : w.rows(col, col + 1)) lowest[col] = std::min(lowest[col], position[row]);
  }
  Array<Index> order(w.count());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index a, Index b) { return std::pair(lowest[a], a) < std::pair(lowest[b], b); });
  return order;
}

/// The transpose of these rows of the vectors, in strips.
template <class Scalar>
Block<Scalar> packed(Vectors<Scalar> y, Index count, const Array<Index>& rows, int shift,
                     Buffer<RealOf<Scalar>>& memory) {
  const auto block =
      Block<Scalar>::inStrips(memory.reserve(Block<Scalar>::storage(count, kDepth, shift)), count, sizeOf(rows), shift);
  if (count != Block<Scalar>::padded(count, shift)) block.setZero();
  for (Index k = 0; k < sizeOf(rows); ++k) {
    for (Index r = 0; r < count; ++r) block.set(r, k, y.get(rows[k], r));
  }
  return block;
}

/// Writes the entries of the product that two batches share. `divided` is D^-1 Y for `late`, by positions.
template <class Scalar>
void multiply(const Batch<Scalar>& early, const Batch<Scalar>& late, Vectors<Scalar> divided, bool hermitian,
              Columns<Scalar> product) {
  const Kernels<Scalar>& kernels = simdKernels<Scalar>(hermitian);
  const int shift = kernels.shift();
  const Index rows = late.columns.size();
  const Index cols = early.columns.size();
  std::array<Buffer<RealOf<Scalar>>, 3> memory;
  const auto sum =
      Block<Scalar>::inStrips(memory[0].reserve(Block<Scalar>::storage(rows, cols, shift)), rows, cols, shift);
  sum.setZero();
  Array<Index> positions;
  Array<Index> places;
  const auto flush = [&] {
    if (positions.empty()) return;
    kernels.update(sum, packed(divided, rows, positions, shift, memory[1]),
                   packed(early.vectors(), cols, places, shift, memory[2]), {}, {});
    positions.clear(), places.clear();
  };
  for (Index e = 0, l = 0; e < sizeOf(early.positions) && l < sizeOf(late.positions);) {
    const Index position = std::min(early.positions[e], late.positions[l]);
    if (early.positions[e] == late.positions[l]) positions.push_back(position), places.push_back(e);
    e += early.positions[e] == position;
    l += late.positions[l] == position;
    if (sizeOf(positions) == kDepth) flush();
  }
  flush();
  for (Index i = 0; i < cols; ++i) {
    for (Index j = &early == &late ? i : 0; j < rows; ++j) {
      const Index row = early.columns[i];
      const Index col = late.columns[j];
      const Scalar value = Scalar(0) - (hermitian && row == col ? Scalar(std::real(sum.get(j, i))) : sum.get(j, i));
      product.column(row)[col] = mirror(value, hermitian);
      product.column(col)[row] = value;
    }
  }
}

}  // namespace

template <class Scalar>
void inverseProduct(const DirectFactor<Scalar>& factor, const SparseColumns<Scalar>& w, Columns<Scalar> product,
                    const Job& job) {
  constexpr Index kWidth = Vectors<Scalar>::kMostWidth;
  const Decomposition<Scalar>& decomposition = *factor.decomposition;
  const Array<Index> order = inOrderOfTree(w, decomposition.positions());
  SparseColumns<Scalar> sorted;
  for (const Index col : order) sorted.append(w, col);
  Array<Batch<Scalar>> batches;
  auto bytes = static_cast<double>(factor.statistics().bytesNeeded);
  for (Index first = 0; first < w.count(); first += kWidth) {
    const Index end = std::min(first + kWidth, w.count());
    const Reach reach = decomposition.reachOf(sorted.rows(first, end));
    const Vectors<Scalar> y = decomposition.vectorsFor(end - first, job.memory.substitution);
    decomposition.clear(y, &reach);
    decomposition.forwardSparse(y, sorted, first, end, factor.scaleOrNull(), reach, job);

    bytes += static_cast<double>(reach.positions.size() * y.width * sizeof(Scalar));
    checkMemory(bytes, job.settings.options.memoryLimit);
    batches.push_back({{order.data() + first, order.data() + end}, reach.positions, y.width, {}});
    Batch<Scalar>& batch = batches.back();
    batch.numbers.reserve(reach.positions.size() * y.rowStride());
    for (const Index position : reach.positions)
      batch.numbers.insert(batch.numbers.end(), y.row(position), y.row(position + 1));

    decomposition.divide(y, reach);
    const double seconds = cost::solveSeconds(static_cast<double>(batch.numbers.size() * batches.size()) / 4, kWidth);
    job.executorFor(seconds)->forRanges(sizeOf(batches), 1, [&](Index from, Index to) {
      // The batch's product with itself is the longest, so it starts first.
      for (Index k = from; k < to; ++k)
        multiply(batches[batches.size() - 1 - k], batch, y, factor.problem().form.hermitian, product);
    });
  }
}

#define DAGCHOL_DEFINE(Scalar) \
  template void inverseProduct(const DirectFactor<Scalar>&, const SparseColumns<Scalar>&, Columns<Scalar>, const Job&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
