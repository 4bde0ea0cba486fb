// SPDX-License-Identifier: MPL-2.0
#include "factor/nodal/stored_factor.h"

#include <numeric>

namespace dagchol {
namespace {

/// Fresh pages take as long to fault in as to fill. While one thread fills this many bytes of panels, the others clear
/// the next, in pieces of the second size.
constexpr Offset kWindowBytes = 16 << 20;
constexpr Offset kClearedBytes = 1 << 20;

struct PanelOfNode {
  Index node;
  Index panel;
};

/// The columns of a node that hold numbers: its pivots, or the Schur complement.
template <class Scalar>
Index storedColumns(const NodalFactor<Scalar>& factor, Index node) {
  const NodalMatrix<Scalar> matrix = factor.matrix(node);
  return node == factor.symbolic.tree.schurNode ? matrix.shape.own : matrix.eliminated;
}

/// Calls move(at, k, count) for the runs that rows [first, end) of a column make in their strips. `at` is the place of
/// the real part of the first, and `k` counts on from `offset`.
template <class Scalar, class Move>
void forEachRun(const typename NodalMatrix<Scalar>::Column& column, Index first, Index end, Index offset,
                const Move& move) {
  const Index height = 1 << column.panel.shift;
  for (Index row = first; row < end;) {
    const Index count = std::min(end, (row | (height - 1)) + 1) - row;
    move(column.panel.at(row - column.first, column.col), offset + row - first, count);
    row += count;
  }
}

/// The same, for a column's stored entries, from its diagonal down. Returns their number.
template <class Scalar, class Move>
Index forEachRun(const NodalMatrix<Scalar>& matrix, Index col, const Move& move) {
  const NodeShape& shape = matrix.shape;
  forEachRun<Scalar>(matrix.column(col), col, shape.own, 0, move);
  forEachRun<Scalar>(matrix.column(col), shape.firstBelow(), shape.rows(), shape.own - col, move);
  return shape.own - col + shape.below;
}

template <class Scalar>
void writePivoting(FrameWriter& out, const NodalFactor<Scalar>& factor) {
  const AssemblyTree& tree = factor.symbolic.tree;
  Array<Index> analysed(tree.size());
  for (Index k = 0; k < tree.size(); ++k) analysed[factor.finalPosition(k)] = k;
  for (const PivotedNode<Scalar>& node : factor.pivotedNodes) {
    out.put(node.matrix.eliminated);
    for (Index k = 0; k < node.matrix.shape.own; ++k) out.put(analysed[node.variables[k]]);
    out.put(node.matrix.subdiagonal, node.matrix.eliminated);
  }
}

template <class Scalar>
void readPivoting(FrameReader& in, NodalFactor<Scalar>& factor, Offset memoryLimit) {
  const AssemblyTree& tree = factor.symbolic.tree;
  Array<Index> offeredTo(tree.size(), kNone);
  for (Index node = 0; node < tree.nodes(); ++node) {
    PivotedNode<Scalar>& own = factor.startPivoting(node);
    std::fill(offeredTo.begin() + tree.first[node], offeredTo.begin() + tree.first[node + 1], node);
    Index columns = tree.own(node);
    for (const Index child : tree.children(node)) {
      const PivotedNode<Scalar>& theirs = factor.pivotedNodes[child];
      for (Index k = theirs.matrix.eliminated; k < theirs.matrix.shape.own; ++k, ++columns)
        offeredTo[theirs.variables[k]] = node;
    }
    const auto eliminated = in.get<Index>();
    const bool isRoot = tree.parent[node] == kNone || tree.parent[node] == tree.schurNode;
    requireValid(node == tree.schurNode ? eliminated == 0
                 : isRoot               ? eliminated == columns
                                        : eliminated >= 0 && eliminated <= columns,
                 "a node has the wrong number of pivots");
    if (columns > tree.own(node)) {
      const NodeShape shape = factor.widenedShape(node, columns);
      const bool inPlace = shape.below == 0 && factor.canGrowInPlace(node, shape.entries());
      factor.widenedEntries += shape.entries() - (inPlace ? own.matrix.shape.entries() : 0);
      if (memoryLimit > 0 || shape.entries() > kClearedBytes)
        checkMemory(static_cast<double>(factor.symbolic.offset.back() + factor.widenedEntries) * sizeof(Scalar),
                    memoryLimit);
      own.widen(shape, inPlace);
    }
    own.matrix.eliminated = eliminated;
    in.get(own.variables, columns);
    for (const Index variable : Span<Index>(own.variables, own.variables + columns)) {
      requireValid(variable >= 0 && variable < tree.size() && std::exchange(offeredTo[variable], kNone) == node,
                   "a node has a column that is not its own");
    }
    requireValid(node != tree.schurNode || std::is_sorted(own.variables, own.variables + columns),
                 "the Schur variables have moved");
    in.get(own.matrix.subdiagonal, eliminated);
    for (Index k = 0; k < eliminated; ++k) {
      requireValid(!own.matrix.startsPair(k) || (k + 1 < eliminated && !own.matrix.startsPair(k + 1)),
                   "2x2 pivots overlap");
    }
  }
}

template <class Scalar>
void readPanel(FrameReader& in, NodalFactor<Scalar>& factor, PanelOfNode place, Array<Scalar>& numbers) {
  const NodalMatrix<Scalar> matrix = factor.matrix(place.node);
  const NodeShape& shape = matrix.shape;
  const Index partStride = 1 << shape.shift;
  for (Index col = shape.panelStart(place.panel);
       col < std::min(shape.panelEnd(place.panel), storedColumns(factor, place.node)); ++col) {
    numbers.resize(std::max(sizeOf(numbers), shape.rows()));
    in.get(numbers.data(), shape.own - col + shape.below);
    if (col < matrix.eliminated) {
      const Scalar pivot = matrix.pivots[col] = numbers[0];
      const Scalar inverse = factor.form.hermitian ? Scalar(1 / std::real(pivot)) : Scalar(1) / pivot;
      if (!factor.pivoted) factor.diagonal.inverse[factor.first(place.node) + col] = inverse;
      if (factor.form.withDiagonal) numbers[0] = 1;
    }
    forEachRun(matrix, col, [&](RealOf<Scalar>* at, Index k, Index count) {
      for (Index i = 0; i < count; ++i) storeScalar(numbers[k + i], at + i, partStride);
    });
  }
}

/// Panels that are read together, and their memory in pieces.
struct Window {
  Array<PanelOfNode> panels;
  Array<Span<char>> memory;
};

template <class Scalar>
Window nextWindow(const NodalFactor<Scalar>& factor, PanelOfNode& next) {
  Window window;
  for (Offset bytes = 0; bytes < kWindowBytes && next.node < factor.symbolic.tree.nodes();) {
    const NodalMatrix<Scalar> matrix = factor.matrix(next.node);
    const Block<Scalar> panel = matrix.panel(next.panel);
    char* const end = reinterpret_cast<char*>(panel.data + panel.strips() * panel.stripStride);
    for (char* at = reinterpret_cast<char*>(panel.data); at < end;) {
      char* const stop = at + std::min<Offset>(kClearedBytes, end - at);
      const bool joins =
          !window.memory.empty() && window.memory.back().end() == at && window.memory.back().size() < kClearedBytes;
      if (joins) window.memory.back() = {window.memory.back().begin(), stop};
      if (!joins) window.memory.emplace_back(at, stop);
      bytes += stop - at;
      at = stop;
    }
    window.panels.push_back(next);
    next =
        next.panel + 1 < matrix.shape.panels() ? PanelOfNode{next.node, next.panel + 1} : PanelOfNode{next.node + 1, 0};
  }
  return window;
}

}  // namespace

template <class Scalar>
void writeFactor(FrameWriter& out, const NodalFactor<Scalar>& factor) {
  if (factor.pivoted) writePivoting(out, factor);
  const Index partStride = 1 << factor.symbolic.shift;
  Array<Scalar> numbers;
  for (Index node = 0; node < factor.symbolic.tree.nodes(); ++node) {
    const NodalMatrix<Scalar> matrix = factor.matrix(node);
    numbers.resize(std::max(sizeOf(numbers), matrix.shape.rows()));
    for (Index col = 0; col < storedColumns(factor, node); ++col) {
      const Index length = forEachRun(matrix, col, [&](const RealOf<Scalar>* at, Index k, Index count) {
        for (Index i = 0; i < count; ++i) numbers[k + i] = loadScalar<Scalar>(at + i, partStride);
      });
      if (col < matrix.eliminated) numbers[0] = matrix.pivots[col];
      out.put(numbers.data(), length);
    }
  }
}

template <class Scalar>
void readFactor(FrameReader& in, NodalFactor<Scalar>& factor, bool pivoted, Offset memoryLimit,
                const Executor& executor) {
  factor.prepare(pivoted, executor);
  if (pivoted) readPivoting(in, factor, memoryLimit);
  Array<Scalar> numbers;
  PanelOfNode next{0, 0};
  Window cleared;
  do {
    Window ahead = nextWindow(factor, next);
    executor.forRanges(1 + sizeOf(ahead.memory), 1, [&](Index first, Index end) {
      for (Index k = 0; first == 0 && k < sizeOf(cleared.panels); ++k)
        readPanel(in, factor, cleared.panels[k], numbers);
      for (Index k = std::max(first, 1); k < end; ++k)
        std::memset(ahead.memory[k - 1].data(), 0, ahead.memory[k - 1].size());
    });
    cleared = std::move(ahead);
  } while (!cleared.panels.empty());
  if (pivoted) factor.adoptPivotOrder(executor);
  factor.isComplete = true;
}

#define DAGCHOL_DEFINE(Scalar)                                         \
  template void writeFactor(FrameWriter&, const NodalFactor<Scalar>&); \
  template void readFactor(FrameReader&, NodalFactor<Scalar>&, bool, Offset, const Executor&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
