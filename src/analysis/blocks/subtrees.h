// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "analysis/nodes/assembly_tree.h"

namespace dagchol {

/// Consecutive nodes that make up one or more whole small subtrees, and are one task.
///
/// Within it each node hands its parent a generated element, as in a multifrontal method. The element of a root is the
/// combined update of its subtree to all ancestors.
struct Subtree {
  Index firstNode = 0;
  Index endNode = 0;
  /// Entries in the elements of its roots.
  Offset rootEntries = 0;
  double seconds = 0;
  /// The rows that its thin leaves have, ascending; and the first of the rows in which a forward solve sums for them.
  Array<Index> leafRows{};
  Index firstLeafTarget = 0;
};

/// Where the generated element of a node in a subtree is kept.
struct ElementPlace {
  static constexpr Index kRoot = 2;
  /// A root with no children and few columns. Its element would be far larger than its columns, so it leaves none, and
  /// the blocks of its ancestors are updated from those.
  static constexpr Index kThinLeaf = 3;
  /// One of the worker's two stacks, which alternate with depth so that a parent's element never overlaps its
  /// children's; or one of the above.
  Index store = kRoot;
  /// How many of its rows are columns of the parent. listTargets() counts them.
  Index rowsInParent = 0;
  Offset offset = 0;
};

struct Subtrees {
  Array<Subtree> list;
  /// kNone for the top nodes, which are cut into blocks.
  Array<Index> ofNode;
  Array<ElementPlace> place;
  /// Entries that each stack must hold.
  Offset stackEntries = 0;

  /// For each row in the tree's rowList, where a forward solve adds to it. A subtree gathers what it sends to its
  /// ancestors in rows of its own, after the solution's, so that subtrees never write to the same place.
  Array<Index> targetList;
  /// The solution's rows and those.
  Index solveRows = 0;
};

enum class SubtreeKinds {
  /// Also thin leaves, and chains of small nodes however long, which a second thread could not share.
  Any,
  /// For several machines, which hold a share of L each and send one another nothing of a subtree but its elements.
  SmallWithElements
};

/// Chooses from the pattern alone, so that the arithmetic is the same for every thread count. The targets are not
/// listed.
Subtrees findSubtrees(const AssemblyTree& tree, Index blockSize, Index stripHeight, SubtreeKinds kinds);

/// The same for given top nodes, which include their ancestors. Every root leaves an element.
Subtrees subtreesBeneath(const AssemblyTree& tree, const Array<char>& top, Index stripHeight);

/// Fills targetList, solveRows and the rows of the leaves, for which the tree needs its rows and their relative
/// indices.
void listTargets(const AssemblyTree& tree, Index stripHeight, Subtrees& subtrees, const ForkJoin& loops);

}  // namespace dagchol
