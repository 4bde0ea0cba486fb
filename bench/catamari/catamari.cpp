// SPDX-License-Identifier: MPL-2.0
// Empty without the peer, so that tools can read every source file.
#if __has_include(<catamari/sparse_ldl.hpp>)

#include <tbb/global_control.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <stdexcept>

#include "catamari/loading_plan.h"

namespace dagchol::bench {
namespace {

/// The analysis works on blocks of any size, but the kernels exist for 1, 2 and 3 unknowns.
int largestKernelFor(int blockSize) { return blockSize % 3 == 0 ? 3 : 2 - blockSize % 2; }

template <class T>
catamari::Buffer<T> toBuffer(const std::vector<T>& items) {
  catamari::Buffer<T> buffer(items.size());
  std::copy(items.begin(), items.end(), buffer.Data());
  return buffer;
}

/// One entry for each pair of coupled blocks, in both triangles.
catamari::CoordinateMatrix<double> blockPattern(const TiledMatrix& matrix, int blockSize) {
  const int tilesPerBlock = blockSize / matrix.order;
  const int blocks = static_cast<int>(matrix.columns.size()) / tilesPerBlock;
  std::vector<catamari::MatrixEntry<double>> entries;
  for (int block = 0; block < blocks; ++block) {
    for (const TiledMatrix::Tile& tile : matrix.columns[block * tilesPerBlock]) {
      if (tile.row % tilesPerBlock == 0) entries.emplace_back(block, tile.row / tilesPerBlock, 1.0);
    }
  }
  catamari::CoordinateMatrix<double> pattern;
  pattern.Resize(blocks, blocks);
  pattern.SetSortedEntries(toBuffer(entries));
  return pattern;
}

/// Gives the ordering the chains of the elimination tree as nodes, with which the peer's analysis runs in parallel.
void addForest(const int* parent, int blocks, catamari::SymmetricOrdering& ordering) {
  std::vector<int> children(blocks, 0);
  for (int block = 0; block < blocks; ++block) {
    if (parent[block] >= 0) ++children[parent[block]];
  }
  std::vector<int> sizes;
  std::vector<int> chainOf(blocks);
  for (int block = 0; block < blocks; ++block) {
    if (children[block] != 1) sizes.push_back(0);
    ++sizes.back();
    chainOf[block] = static_cast<int>(sizes.size()) - 1;
  }
  ordering.supernode_sizes = toBuffer(sizes);
  catamari::OffsetScan(ordering.supernode_sizes, &ordering.supernode_offsets);
  ordering.assembly_forest.parents.Resize(sizes.size());
  for (int block = 0; block < blocks; ++block) {
    ordering.assembly_forest.parents[chainOf[block]] = parent[block] < 0 ? -1 : chainOf[parent[block]];
  }
  ordering.assembly_forest.FillFromParents();
}

catamari::SymmetricOrdering blockOrdering(const Setting& setting) {
  const int blocks = setting.size / setting.blockSize;
  catamari::SymmetricOrdering ordering;
  ordering.inverse_permutation.Resize(blocks);
  for (int block = 0; block < blocks; ++block) {
    ordering.inverse_permutation[block] = setting.order[block * setting.blockSize] / setting.blockSize;
  }
  quotient::InvertPermutation(ordering.inverse_permutation, &ordering.permutation);
  if (setting.parent != nullptr) addForest(setting.parent, blocks, ordering);
  return ordering;
}

class Catamari final : public Contender {
 public:
  explicit Catamari(const Setting& setting)
      : m_size(setting.size),
        m_matrix(setting, largestKernelFor(setting.blockSize)),
        m_pattern(blockPattern(m_matrix, setting.blockSize)),
        m_ordering(blockOrdering(setting)) {
    m_control.SetFactorizationType(catamari::kCholeskyFactorization);
    m_control.supernodal_strategy = catamari::kSupernodalFactorization;
    auto& supernodal = m_control.supernodal_control;
    supernodal.algorithm = setting.leftLooking ? catamari::kLeftLookingLDL : catamari::kRightLookingLDL;
    supernodal.relaxation_control.relax_supernodes = true;
    supernodal.relaxation_control.block_size = setting.blockSize;
    // Its threads are TBB's.
    catamari::SetNumBlasThreads(1);
  }

  void setThreads(int threads) override { m_threads.emplace(tbb::global_control::max_allowed_parallelism, threads); }

  void analyze() override {
    m_solver = std::make_unique<catamari::SparseLDL<double>>();
    m_solver->Factor(m_pattern, m_ordering, m_control, /*symbolic_only=*/true);
    const int blockSize = m_control.supernodal_control.relaxation_control.block_size;
    if (blockSize > 1) m_solver = m_solver->ExpandSymbolicFactorizationToScalar(blockSize);
    LoadingPlanner(m_matrix, *m_solver->supernodal_factorization).fill(m_plan);
  }

  void factorize() override {
    const auto result = m_solver->RefactorWithFixedSparsityPattern(m_plan, m_matrix.order, m_matrix.values.data());
    if (result.num_successful_pivots != m_size) throw std::runtime_error("BlockCatamari met a bad pivot");
  }

  /// Its own solve works in place. Permuting from `b` and into `x` spares it a copy.
  void solve(const double* b, double* x, int count) override {
    m_permuted.resize(std::max(m_permuted.size(), std::size_t(m_size) * count));
    auto permuted = viewOf(m_permuted.data(), count);
    auto solution = viewOf(x, count);
    InversePermute(m_matrix.order, m_solver->InversePermutation(), viewOf(const_cast<double*>(b), count), &permuted);
    // At 87074b1 and with g++ 12, its solve gives wrong answers with the kernels for 2 unknowns.
    m_solver->Solve(&permuted, m_matrix.order == 2 ? 1 : m_matrix.order, /*already_permuted=*/true);
    InversePermute(m_matrix.order, m_solver->Permutation(), permuted, &solution);
  }

 private:
  catamari::BlasMatrixView<double> viewOf(double* data, int count) const {
    catamari::BlasMatrixView<double> view;
    view.height = view.leading_dim = m_size;
    view.width = count;
    view.data = data;
    return view;
  }

  int m_size;
  TiledMatrix m_matrix;
  catamari::CoordinateMatrix<double> m_pattern;
  catamari::SymmetricOrdering m_ordering;
  catamari::SparseLDLControl<double> m_control;
  std::optional<tbb::global_control> m_threads;
  std::unique_ptr<catamari::SparseLDL<double>> m_solver;
  catamari::ConversionPlan m_plan;
  std::vector<double> m_permuted;
};

}  // namespace

Contender* makeCatamariContender(const Setting& setting) { return new Catamari(setting); }

}  // namespace dagchol::bench

#endif
