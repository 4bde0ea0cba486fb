// SPDX-License-Identifier: MPL-2.0
#include "storage/stored_structure.h"

#include "kernels/block.h"
#include "matrix/input.h"

namespace dagchol {
namespace {

constexpr Index kColumnsPerCheck = 4096;

/// Whether the numbers rise from 0, strictly if asked.
template <class Integer>
bool risesFromZero(const Array<Integer>& starts, bool strictly) {
  const auto falls = [=](Integer a, Integer b) { return strictly ? a >= b : a > b; };
  return starts.front() == 0 && std::adjacent_find(starts.begin(), starts.end(), falls) == starts.end();
}

Array<Index> readDistinct(FrameReader& in, Index size) {
  Array<Index> list = in.getList();
  Array<char> seen(size, 0);
  for (const Index unknown : list) {
    requireValid(unknown >= 0 && unknown < size && !std::exchange(seen[unknown], 1),
                 "a list of unknowns repeats one, or is out of range");
  }
  return list;
}

Array<Index> readOrder(FrameReader& in, Index size, bool mayBeEmpty) {
  Array<Index> order = readDistinct(in, size);
  requireValid(sizeOf(order) == size || (mayBeEmpty && order.empty()), "an order leaves unknowns out");
  return order;
}

/// Sets the parents, which the rows imply.
void checkRows(AssemblyTree& tree) {
  tree.parent.assign(tree.first.size() - 1, kNone);
  for (Index node = 0; node < tree.nodes(); ++node) {
    requireValid(tree.rowStart[node + 1] - tree.rowStart[node] <= tree.size(), "a node has too many rows");
    Index least = tree.first[node + 1];
    for (Index k = 0; k < tree.below(node); ++k) {
      requireValid(tree.rows(node)[k] >= least && tree.rows(node)[k] < tree.size(), "the rows of a node do not ascend");
      least = tree.rows(node)[k] + 1;
    }
    if (tree.below(node) > 0) tree.parent[node] = tree.nodeOf(tree.rows(node)[0]);
  }
}

/// The nodes must be in postorder, and each must have the rows that its children give it.
void checkNodes(const AssemblyTree& tree) {
  Array<Index> children(tree.nodes(), 0);
  Array<Index> rowOf(tree.size(), kNone);
  Array<Index> waiting;
  for (Index node = 0; node < tree.nodes(); ++node) {
    for (Index k = 0; k < tree.below(node); ++k) rowOf[tree.rows(node)[k]] = node;
    const auto covers = [&](Index row) { return row < tree.first[node + 1] || rowOf[row] == node; };
    for (; children[node] > 0; --children[node], waiting.pop_back()) {
      const Index child = waiting.back();
      requireValid(tree.parent[child] == node, "the nodes are not in postorder");
      requireValid(std::all_of(tree.rows(child), tree.rows(child) + tree.below(child), covers),
                   "a node lacks a row of its child");
    }
    waiting.push_back(node);
    if (tree.parent[node] != kNone) ++children[tree.parent[node]];
  }
}

void checkCoverage(const AssemblyTree& tree, const Pattern& pattern, const ForkJoin& loops) {
  const Array<Index> position = inversePermutation(tree.order);
  Array<Index> nodeAt(tree.size());
  for (Index node = 0; node < tree.nodes(); ++node)
    std::fill_n(nodeAt.begin() + tree.first[node], tree.own(node), node);
  loops.forRanges(pattern.size(), kColumnsPerCheck, [&](Index first, Index end) {
    for (Index col = first; col < end; ++col) {
      // The entries of a block of unknowns have the same row, or the next, in the same node.
      Index lastNode = kNone;
      const Index* found = nullptr;
      for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
        const auto [earlier, later] = std::minmax(position[col], position[pattern.row[e]]);
        const Index node = nodeAt[earlier];
        if (later < tree.first[node + 1]) continue;
        const Index* const last = tree.rows(node) + tree.below(node);
        if (node == lastNode && *found != later && found + 1 < last) ++found;
        if (node != lastNode || *found != later) found = std::lower_bound(tree.rows(node), last, later);
        requireValid(found != last && *found == later, "a node lacks a row of the matrix");
        lastNode = node;
      }
    }
  });
}

void checkSchurNode(AssemblyTree& tree, const Array<Index>& schur) {
  if (schur.empty()) return;
  tree.schurNode = tree.nodes() - 1;
  requireValid(
      std::equal(schur.begin(), schur.end(), tree.order.begin() + tree.first[tree.schurNode], tree.order.end()),
      "the last node is not the Schur variables");
}

/// Any order in which children precede their parents has the same L.
void checkShownOrder(const Outline& outline, const Array<Index>& schur) {
  const Array<Index>& order = outline.tree.order;
  const Array<Index> shown = inversePermutation(outline.shownOrder);
  for (Index k = 0; k < sizeOf(shown); ++k) {
    const Index parent = outline.columns.parent[k];
    requireValid(parent == kNone || shown[order[k]] < shown[order[parent]], "the caller's order has another factor");
  }
  requireValid(shown.empty() || std::equal(schur.rbegin(), schur.rend(), outline.shownOrder.rbegin()),
               "the caller's order does not end in the Schur variables");
}

}  // namespace

void writePattern(FrameWriter& out, const Pattern& pattern) {
  out.put(pattern.size());
  out.putAll(pattern.start);
  out.putAll(pattern.row);
  out.putAll(pattern.hasDiagonal);
}

Pattern readPattern(FrameReader& in) {
  const auto size = in.get<Index>();
  requireValid(size >= 0 && size <= kMostUnknowns, "the order of the matrix is out of range");
  Pattern pattern;
  pattern.start = in.getAll<Index>(size + 1);
  requireValid(risesFromZero(pattern.start, false), "the columns of the matrix are out of order");
  pattern.row = in.getAll<Index>(pattern.start.back());
  pattern.hasDiagonal = in.getAll<char>(size);
  bool below = false;
  bool above = false;
  for (Index col = 0; col < size; ++col) {
    bool valid = pattern.hasDiagonal[col] == 0 || pattern.hasDiagonal[col] == 1;
    for (Index e = pattern.start[col]; e < pattern.start[col + 1]; ++e) {
      const Index row = pattern.row[e];
      valid &= row >= 0 && row < size && row != col;
      below |= row > col;
      above |= row < col;
      pattern.distinct &= e == pattern.start[col] || row > pattern.row[e - 1];
    }
    requireValid(valid && !(below && above), "an entry of the matrix is outside its triangle");
  }
  return pattern;
}

void writeConstraints(FrameWriter& out, const OrderConstraints& constraints) {
  out.putList(constraints.given.value_or(Array<Index>()));
  out.putList(constraints.schur);
}

OrderConstraints readConstraints(FrameReader& in, Index size) {
  OrderConstraints constraints;
  if (Array<Index> given = readOrder(in, size, true); !given.empty()) constraints.given = std::move(given);
  constraints.schur = readDistinct(in, size);
  return constraints;
}

void writeOutline(FrameWriter& out, const Outline& outline) {
  out.putByte(outline.inColumns);
  out.putByte(outline.origin.fixed);
  out.putByte(outline.method);
  out.putByte(outline.origin.emptyDiagonals);
  out.putByte(outline.kernels);
  out.put(outline.blockSize);
  out.put(outline.origin.pairs);
  out.put(outline.columns.nonZeros);
  out.put(outline.columns.flops);
  out.putList(outline.tree.order);
  out.putList(outline.shownOrder);
  out.put(sizeOf(outline.tree.first) - 1);
  out.putAll(outline.tree.first);
  out.putAll(outline.tree.rowStart);
  out.putAll(outline.tree.rowList);
}

Outline readOutline(FrameReader& in, const Pattern& pattern, const OrderConstraints& constraints,
                    const ForkJoin& loops) {
  const Index size = pattern.size();
  Outline outline;
  outline.inColumns = in.getFlag();
  outline.origin.fixed = in.getFlag();
  outline.method = in.getByte(Eigen::DagOrderingMethod::Given);
  outline.origin.emptyDiagonals = in.getByte(EmptyDiagonals::Last);
  outline.kernels = in.getByte(Eigen::DagKernels::Blas);
  outline.blockSize = in.get<Index>();
  outline.origin.pairs = in.get<Index>();
  // Version 1 may count the pairs of a matching that a fixed order has ignored.
  if (in.version() == 1 && outline.origin.fixed) outline.origin.pairs = 0;
  const auto nonZeros = in.get<Offset>();
  const auto flops = in.get<double>();
  requireValid(outline.blockSize >= 0 && outline.blockSize <= kMaxBlockSize, "the block size is out of range");
  requireValid(outline.origin.pairs == 0 ||
                   (outline.origin.pairs > 0 && outline.origin.pairs <= size / 2 && !outline.origin.fixed &&
                    !outline.inColumns && outline.origin.emptyDiagonals == EmptyDiagonals::Ignore),
               "its order cannot have those pairs");

  AssemblyTree& tree = outline.tree;
  tree.order = readOrder(in, size, false);
  outline.shownOrder = readOrder(in, size, true);
  const auto nodes = in.get<Index>();
  requireValid(nodes >= 0 && nodes <= size, "the number of nodes is out of range");
  tree.first = in.getAll<Index>(nodes + 1);
  tree.rowStart = in.getAll<Offset>(nodes + 1);
  requireValid(risesFromZero(tree.first, true) && tree.first.back() == size && risesFromZero(tree.rowStart, false),
               "the nodes are out of order");
  tree.rowList = in.getAll<Index>(tree.rowStart.back());
  checkRows(tree);

  if (outline.inColumns || !outline.shownOrder.empty())
    outline.columns = eliminationTree(graphOf(pattern, loops), tree.order);
  if (outline.inColumns) {
    requireValid(nodes == size && constraints.schur.empty() && outline.shownOrder.empty() &&
                     outline.columns.nonZeros == size + tree.rowStart.back(),
                 "its columns are not those of the factor");
    return outline;
  }
  requireValid(size > 0, "an empty matrix has no nodes");
  checkNodes(tree);
  checkCoverage(tree, pattern, loops);
  checkSchurNode(tree, constraints.schur);
  checkShownOrder(outline, constraints.schur);
  requireValid(nonZeros >= 0 && flops >= 0 && flops <= std::pow(size, 3), "the counts of the factor are out of range");
  outline.columns.nonZeros = nonZeros;
  outline.columns.flops = flops;
  return outline;
}

}  // namespace dagchol
