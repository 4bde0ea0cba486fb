// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <catamari/norms.hpp>
#include <catamari/sparse_ldl.hpp>
#include <numeric>
#include <vector>

#include "catamari/tiled_matrix.h"

namespace dagchol::bench {

/// Tells BlockCatamari where in its factor each tile of A belongs, so that it loads the values with no search.
///
/// A column of tiles has two lists: the tiles that are stored as their mirror image, and then the others. Tiles of one
/// entry need no mirroring, and have one list.
class LoadingPlanner {
 public:
  using Factor = catamari::supernodal_ldl::Factorization<double>;

  LoadingPlanner(const TiledMatrix& matrix, const Factor& factor)
      : m_matrix(matrix), m_factor(factor), m_order(matrix.order), m_lists(m_order > 1 ? 2 : 1) {}

  void fill(catamari::ConversionPlan& plan) const {
    const int columns = static_cast<int>(m_matrix.columns.size());
    auto& offsets = plan.columnOffsets;
    offsets.setZero(m_lists * columns + 1);
    tbb::parallel_for(0, columns, [&](int column) {
      visitColumn(column, [&](int list, int /*row*/, int /*source*/) { ++offsets[m_lists * column + list + 1]; });
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    plan.isBlock = m_order > 1;
    plan.resize(offsets[m_lists * columns]);

    tbb::enumerable_thread_specific<std::vector<int>> places(std::size_t(columns), 0);
    const int supernodes = static_cast<int>(m_factor.ordering_.supernode_sizes.Size());
    tbb::parallel_for(tbb::blocked_range<int>(0, supernodes), [&](const tbb::blocked_range<int>& range) {
      std::vector<int>& place = places.local();
      for (int supernode = range.begin(); supernode < range.end(); ++supernode) fillSupernode(supernode, place, plan);
    });
  }

 private:
  /// visit(list, row, source) for the tiles on and below the diagonal. Rows and columns count tiles in pivot order.
  template <class Visit>
  void visitColumn(int column, const Visit& visit) const {
    const int original = m_factor.ordering_.inverse_permutation[column * m_order] / m_order;
    for (const TiledMatrix::Tile& tile : m_matrix.columns[original]) {
      const int row = m_factor.ordering_.permutation[tile.row * m_order] / m_order;
      if (row >= column) visit(tile.row < original ? 0 : m_lists - 1, row, tile.source);
    }
  }

  /// `place` is workspace: the first row of the supernode's storage for each row of tiles.
  void fillSupernode(int supernode, std::vector<int>& place, catamari::ConversionPlan& plan) const {
    const auto& block = m_factor.diagonal_factor_->blocks[supernode];
    const int first = m_factor.ordering_.supernode_offsets[supernode];
    const int* below = m_factor.lower_factor_->StructureBeg(supernode);
    for (int row = 0; row < block.leading_dim; row += m_order) {
      place[(row < block.width ? first + row : below[row - block.width]) / m_order] = row;
    }
    for (int inner = 0; inner < block.width; inner += m_order) {
      const int column = (first + inner) / m_order;
      const auto top = static_cast<int>(block.Pointer(0, inner) - m_factor.factor_values_.Data());
      int next[] = {plan.columnOffsets[m_lists * column], plan.columnOffsets[m_lists * column + 1]};
      visitColumn(column, [&](int list, int row, int source) {
        plan.entries()[next[list]++] = {top + place[row], source};
      });
    }
  }

  const TiledMatrix& m_matrix;
  const Factor& m_factor;
  int m_order;
  int m_lists;
};

}  // namespace dagchol::bench
