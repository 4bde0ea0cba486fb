// SPDX-License-Identifier: MPL-2.0
#include "analysis/order/previous_order.h"

#include "ordering/reuse/successors.h"

namespace dagchol {

std::shared_ptr<const SeparatorTree> PreviousOrder::tree(const ForkJoin& loops) const {
  if (history.tree) return history.tree;
  return std::make_shared<const SeparatorTree>(first ? SeparatorTree{*order, *first, *parent}
                                                     : separatorTreeOf(graphOf(*pattern, loops), *order));
}

std::shared_ptr<const SeparatorTree> PreviousOrder::renumberedFor(const Pattern& now, const SeparatorTree& tree,
                                                                  const ForkJoin& loops) const {
  const Graph graph = graphOf(now, loops);
  const std::optional<Array<Index>> successor = findSuccessors(graphOf(*pattern, loops), graph);
  if (!successor) return nullptr;
  if (now.size() == pattern->size() && std::count(successor->begin(), successor->end(), kNone) == 0) return nullptr;
  return std::make_shared<const SeparatorTree>(renumbered(tree, *successor, graph));
}

}  // namespace dagchol
