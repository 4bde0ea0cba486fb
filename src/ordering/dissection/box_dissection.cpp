// SPDX-License-Identifier: MPL-2.0
#include "ordering/dissection/box_dissection.h"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "graph/large_vector.h"
#include "ordering/dissection/box_cutter.h"

namespace dagchol {
namespace {

/// A part with one in this many of the vertices is one task, and a branch of the tree.
constexpr Index kBoxBranches = 96;
constexpr Index kSmallestBoxBranch = 1024;
/// So few vertices of the separators' colour are as good in any order.
constexpr Index kLargestUncutPart = 3;

/// The parts move back and forth between the order and a spare array, at the positions that they will have.
template <Index Diagonals>
class BoxDissection {
 public:
  BoxDissection(const Graph& graph, const Box& box, const Poll& poll, const ForkJoin& loops)
      : m_cutter(box),
        m_size(graph.size()),
        m_branchSize(std::max(kSmallestBoxBranch, m_size / kBoxBranches)),
        m_poll(poll),
        m_loops(loops),
        m_spare(m_size) {
    generateLarge(m_order, m_size, loops, [](Index vertex) { return vertex; });
    Bounds bounds;
    for (Index k = 0; k < Diagonals; ++k) bounds[k] = {0, box.diameter};
    dissectLarge(m_order.data(), 0, m_size, bounds);
    std::sort(m_branches.begin(), m_branches.end(), [](Branch a, Branch b) { return a.first < b.first; });
  }

  std::pair<Array<Index>, Branches> take() { return {std::move(m_order), std::move(m_branches)}; }

 private:
  using Bounds = typename BoxCutter<Diagonals>::Bounds;
  using Histogram = typename BoxCutter<Diagonals>::Histogram;
  using Cut = typename BoxCutter<Diagonals>::Cut;

  Index* otherThan(const Index* array) { return array == m_order.data() ? m_spare.data() : m_order.data(); }

  void settle(const Index* array, Index first, Index size) {
    if (array != m_order.data()) std::copy_n(array + first, size, m_order.data() + first);
  }

  void dissectLarge(Index* from, Index first, Index size, Bounds bounds) {
    m_poll();
    if (size <= m_branchSize) return dissectBranch(from, first, size, bounds);
    const Index pieces = std::min(ceilDiv(size, 2 * kVerticesPerTask), m_loops.threads());
    const auto piece = [&](Index k) {
      return Span<Index>(from + first + Offset{size} * k / pieces, from + first + Offset{size} * (k + 1) / pieces);
    };
    Array<Histogram> histograms(pieces);
    m_loops.forEach(pieces, [&](Index k) { m_cutter.count(piece(k), bounds, histograms[k]); });
    Histogram total = histograms[0];
    for (Index k = 1; k < pieces; ++k)
      std::transform(total.begin(), total.end(), histograms[k].begin(), total.begin(), std::plus<>());
    const Bounds counted = bounds;
    const Cut cut = m_cutter.choose(total, size, bounds);
    if (cut.diagonal == kNone) return dissectBranch(from, first, size, bounds);

    Index* const to = otherThan(from);
    Index lowest = 0;
    for (Index k = 0; k < cut.diagonal; ++k) lowest += counted[k].highest - counted[k].lowest + 1;
    const Index at = lowest + cut.distance - counted[cut.diagonal].lowest;
    Array<std::array<Index*, 3>> next{
        {to + first, to + first + cut.count[kLeft], to + first + size - cut.count[kSeparator]}};
    for (Index k = 0; k + 1 < pieces; ++k) {
      const Index left = std::accumulate(&histograms[k][lowest], &histograms[k][at], 0);
      const Index inside = histograms[k][at];
      next.push_back(
          {next[k][kLeft] + left, next[k][kRight] + (piece(k).size() - left - inside), next[k][kSeparator] + inside});
    }
    m_loops.forEach(pieces, [&](Index k) { m_cutter.split(piece(k), cut, next[k]); });
    settle(to, first + size - cut.count[kSeparator], cut.count[kSeparator]);
    m_loops.forEach(2, [&](Index side) {
      dissectLarge(to, first + side * cut.count[kLeft], cut.count[side], m_cutter.boundsOf(bounds, cut, side));
    });
  }

  void dissectBranch(Index* from, Index first, Index size, const Bounds& bounds) {
    Index* const to = otherThan(from);
    const auto goesFirst = [&](Index vertex) { return !m_cutter.maySeparate(vertex); };
    const auto early = static_cast<Index>(std::count_if(from + first, from + first + size, goesFirst));
    std::partition_copy(from + first, from + first + size, to + first, to + first + early, goesFirst);
    settle(to, first, early);
    Histogram histogram;
    dissectSmall(to, first + early, size - early, bounds, histogram);
    const std::lock_guard<std::mutex> lock(m_mutex);
    m_branches.push_back({first, first + size});
  }

  void dissectSmall(Index* from, Index first, Index size, Bounds bounds, Histogram& histogram) {
    if (size <= kLargestUncutPart) return settle(from, first, size);
    const Span<Index> part(from + first, from + first + size);
    m_cutter.count(part, bounds, histogram);
    const Cut cut = m_cutter.choose(histogram, size, bounds);
    if (cut.diagonal == kNone) return settle(from, first, size);
    Index* const to = otherThan(from);
    const Index middle = first + size - cut.count[kSeparator];
    m_cutter.split(part, cut, {to + first, to + first + cut.count[kLeft], to + middle});
    settle(to, middle, cut.count[kSeparator]);
    for (const Side side : {kLeft, kRight}) {
      dissectSmall(to, first + side * cut.count[kLeft], cut.count[side], m_cutter.boundsOf(bounds, cut, side),
                   histogram);
    }
  }

  BoxCutter<Diagonals> m_cutter;
  Index m_size;
  Index m_branchSize;
  const Poll& m_poll;
  const ForkJoin& m_loops;
  Array<Index> m_order;
  RawArray<Index> m_spare;
  Branches m_branches;
  std::mutex m_mutex;
};

}  // namespace

Ordering dissectBox(const Graph& graph, const Box& box, const Poll& poll, const ForkJoin& loops) {
  auto [order, branches] = box.diagonals == 2 ? BoxDissection<2>(graph, box, poll, loops).take()
                                              : BoxDissection<Box::kMostDiagonals>(graph, box, poll, loops).take();
  EliminationTree tree = eliminationTree(graph, order, std::move(branches), loops);
  return {std::move(order), std::move(tree), OrderingMethod::NestedDissection};
}

}  // namespace dagchol
