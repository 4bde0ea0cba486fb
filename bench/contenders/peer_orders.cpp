// SPDX-License-Identifier: MPL-2.0
#include "contenders/peer_orders.h"

#include "contenders/cholmod_common.h"
#include "measure.h"

namespace dagchol::bench {
namespace {

/// An order with this many times the flops of another cannot make the same solver's factorization faster.
constexpr double kClearlyMoreFlops = 1.5;

/// The upper triangle, with one entry for each block.
Eigen::SparseMatrix<double> patternOfBlocks(const LowerMatrix& matrix, int blockSize) {
  const Eigen::Index blocks = matrix.cols() / blockSize;
  LowerMatrix lower(blocks, blocks);
  for (Eigen::Index block = 0; block < blocks; ++block) {
    lower.startVec(block);
    for (LowerMatrix::InnerIterator entry(matrix, block * blockSize); entry; ++entry) {
      if (entry.row() % blockSize == 0) lower.insertBack(entry.row() / blockSize, block) = 1;
    }
  }
  lower.finalize();
  return lower.transpose();
}

}  // namespace

PeerOrder peerOrder(const LowerMatrix& matrix, int blockSize, PeerOrdering ordering) {
  const Eigen::SparseMatrix<double> upper = patternOfBlocks(matrix, blockSize);
  const int blocks = static_cast<int>(upper.cols());
  cholmod_sparse view = cholmodView(upper, Stored::UpperTriangle);
  CholmodCommon common;
  PeerOrder result;
  std::vector<int> found(blocks);
  result.seconds = secondsOf([&] {
    if (ordering == PeerOrdering::Metis) {
      cholmod_metis(&view, nullptr, 0, /*postorder=*/0, found.data(), &common);
    } else {
      cholmod_amd(&view, nullptr, 0, found.data(), &common);
    }
  });
  common.check();

  std::vector<int> parent(blocks), postorder(blocks), counts(blocks), first(blocks), level(blocks);
  cholmod_analyze_ordering(&view, CHOLMOD_GIVEN, found.data(), nullptr, 0, parent.data(), postorder.data(),
                           counts.data(), first.data(), level.data(), &common);
  common.check();
  std::vector<int> position(blocks);
  for (int block = 0; block < blocks; ++block) position[postorder[block]] = block;
  for (const int block : postorder) {
    if (ordering == PeerOrdering::Amd) result.parent.push_back(parent[block] < 0 ? -1 : position[parent[block]]);
    for (int inner = 0; inner < blockSize; ++inner) {
      result.order.push_back(found[block] * blockSize + inner);
      const double count = counts[block] * blockSize - inner;
      result.flops += count * count;
    }
  }
  return result;
}

std::vector<PeerOrder> promisingOrders(const LowerMatrix& matrix, int blockSize, double peakFlops) {
  std::vector<PeerOrder> orders{peerOrder(matrix, blockSize, PeerOrdering::Metis),
                                peerOrder(matrix, blockSize, PeerOrdering::Amd)};
  PeerOrder& better = orders.front();
  PeerOrder& worse = orders.back();
  if (worse.flops < better.flops) std::swap(better, worse);
  const bool costsMoreThanItSaves = (worse.flops - better.flops) / peakFlops > better.seconds - worse.seconds;
  if (worse.flops > kClearlyMoreFlops * better.flops && costsMoreThanItSaves) orders.pop_back();
  return orders;
}

}  // namespace dagchol::bench
