// SPDX-License-Identifier: MPL-2.0
#include "distributed/plan/source_order.h"

#include <cmath>

#include "cost/cost_model.h"

namespace dagchol::distributed {
namespace {

/// Branches that together have less than this share of the largest follow it, which keeps a long chain linear in time.
constexpr double kNegligibleBranches = 1.0 / 16;

struct Branch {
  struct Item {
    Index source;
    double seconds;
    /// The share of its branch that is done when it comes.
    double progress;
  };

  void append(Index source, double cost) {
    items.push_back({source, cost, 0});
    seconds += cost;
  }

  Array<Item> items;
  double seconds = 0;
};

Branch mergeBranches(Array<Branch> branches) {
  Branch result;
  if (branches.empty()) return result;
  double total = 0;
  for (const Branch& branch : branches) total += branch.seconds;
  Branch& largest = *std::max_element(branches.begin(), branches.end(),
                                      [](const Branch& a, const Branch& b) { return a.seconds < b.seconds; });
  if (total - largest.seconds < kNegligibleBranches * largest.seconds) std::swap(result, largest);

  const Index kept = sizeOf(result.items);
  double phase = 0;
  for (const Branch& branch : branches) {
    // Steps of the golden ratio spread any run of neighbours evenly, also where each has a single item.
    constexpr double kGoldenRatio = 0.6180339887498949;
    phase = std::fmod(phase + kGoldenRatio, 1);
    double done = 0;
    for (const Branch::Item& item : branch.items) {
      result.items.push_back({item.source, item.seconds, (done + phase * item.seconds) / branch.seconds});
      done += item.seconds;
    }
  }
  std::stable_sort(result.items.begin() + kept, result.items.end(),
                   [](const Branch::Item& a, const Branch::Item& b) { return a.progress < b.progress; });
  result.seconds = total;
  return result;
}

void appendPieces(const Update& update, Index height, Array<Update>& list) {
  const auto edgeAfter = [height](Index row, Index end) { return std::min(end, (row / height + 1) * height); };
  for (Index col = update.firstCol; col < update.endCol; col = edgeAfter(col, update.endCol)) {
    // On the diagonal the rows are the columns, and the pieces above it are left out.
    for (Index row = std::max(col, update.firstRow); row < update.endRow; row = edgeAfter(row, update.endRow))
      list.push_back(
          {update.node, update.panel, row, edgeAfter(row, update.endRow), col, edgeAfter(col, update.endCol)});
  }
}

}  // namespace

SourceOrder interleaveBranches(const SymbolicFactor& symbolic) {
  const BlockDag& dag = symbolic.dag;
  const Index subtrees = sizeOf(symbolic.subtrees.list);
  Array<Array<Branch>> below(dag.tops.size() + 1);
  for (Index k = 0; k < subtrees; ++k) {
    const Subtree& subtree = symbolic.subtrees.list[k];
    // The parent of a subtree's last root is a descendant of the parents of the others.
    below[topAbove(symbolic, subtree.endNode - 1)].emplace_back().append(k, subtree.seconds);
  }
  for (Index k = 0; k < sizeOf(dag.tops); ++k) {
    const TopNode& top = dag.tops[k];
    Branch branch = mergeBranches(std::move(below[k]));
    for (Index panel = 0; panel < top.shape.panels(); ++panel) {
      const Index end = top.shape.panelEnd(panel);
      branch.append(subtrees + top.firstPanel + panel,
                    cost::nodeSeconds(end - top.shape.panelStart(panel), top.shape.own - end + top.shape.below));
    }
    below[topAbove(symbolic, top.node)].push_back(std::move(branch));
  }
  const Branch whole = mergeBranches(std::move(below.back()));
  SourceOrder order;
  order.reserve(whole.items.size());
  for (const Branch::Item& item : whole.items) order.push_back(item.source);
  return order;
}

void adaptUpdates(SymbolicFactor& symbolic, const SourceOrder& order) {
  BlockDag& dag = symbolic.dag;
  const Array<Index> place = inversePermutation(order);
  const auto comesFirst = [&](const Update& a, const Update& b) {
    return place[sourceOf(symbolic, a)] < place[sourceOf(symbolic, b)];
  };
  Array<Update> list;
  Array<Offset> start{0};
  for (Index block = 0; block < dag.blocks(); ++block) {
    for (const Update& update : dag.updates(block)) {
      if (update.panel == kNone) {
        list.push_back(update);
      } else {
        appendPieces(update, dag.tops[dag.panels[update.panel].top].belowHeight, list);
      }
    }
    std::stable_sort(list.begin() + start.back(), list.end(), comesFirst);
    start.push_back(static_cast<Offset>(list.size()));
  }
  list.shrink_to_fit();
  dag.updateList = std::move(list);
  dag.updateStart = std::move(start);
}

}  // namespace dagchol::distributed
