// SPDX-License-Identifier: MPL-2.0
#include "ordering/ordering.h"

#include <array>

#include "graph/merged_graph.h"
#include "ordering/metis_ordering.h"
#include "sections/sections.h"

namespace dagchol::bench {
namespace {

Graph graphOf(const Eigen::SparseMatrix<double>& lower) {
  const Eigen::SparseMatrix<double> full = lower.selfadjointView<Eigen::Lower>();
  Graph graph;
  for (Index column = 0; column < full.cols(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(full, column); entry; ++entry) {
      if (entry.index() != column) graph.adjacent.push_back(entry.index());
    }
    graph.start.push_back(static_cast<Offset>(graph.adjacent.size()));
  }
  return graph;
}

/// Both start from the same unmerged graph. Our time includes merging and the elimination tree; METIS's includes only
/// copying the graph into its types.
std::array<Cell, 3> againstMetis(const LowerMatrix& lower, const Machine& machine) {
  const Graph graph = graphOf(lower);
  double ours = kNotMeasured;
  double theirs = kNotMeasured;
  double ourFlops = 0;
  // The first call loads METIS.
  Array<Index> order = metisOrder(graphOf(grid2d(10)));
  for (int round = 0; round < machine.rounds; ++round) {
    Graph copy = graph;
    const auto dissect = [&](const ForkJoin& loops) {
      const MergedGraph merged = mergeIndistinguishable(std::move(copy), loops);
      ourFlops = orderGraph(merged.graph, {OrderingMethod::NestedDissection}, loops).tree.flops;
    };
    ours = std::min(ours, secondsOf([&] { ForkJoin::with(machine.threads, dissect); }));
    theirs = std::min(theirs, secondsOf([&] { order = metisOrder(graph); }));
  }
  return {Cell{1e3 * ours}, speedUp(theirs, ours), costRatio(ourFlops, eliminationTree(graph, order).flops)};
}

}  // namespace

void compareDissection(const Context& context) {
  Problems all = context.problems.definite;
  for (const Problems& more : {context.problems.moreDefinite, context.problems.indefinite}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  context.tabulate(
      {"ordering", "Nested dissection against METIS_NodeND", {"milliseconds", "speed-up", "flops / METIS's"}}, all,
      againstMetis);
}

}  // namespace dagchol::bench
