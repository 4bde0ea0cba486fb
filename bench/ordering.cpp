// SPDX-License-Identifier: MPL-2.0
#include "ordering.h"

#include <chrono>
#include <limits>

#include "graph/merged_graph.h"
#include "ordering/metis_ordering.h"
#include "ordering/ordering.h"

namespace dagchol::bench {
namespace {

/// More runs shed more of the machine's noise, and METIS takes seconds for each.
constexpr int kRuns = 2;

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

double secondsOf(FunctionRef<void()> work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

OrderingComparison compareOrderings(const Eigen::SparseMatrix<double>& lower, int threads) {
  const Graph graph = graphOf(lower);
  constexpr double kNever = std::numeric_limits<double>::infinity();
  OrderingComparison result{kNever, kNever, 0, 0};
  for (int run = 0; run < kRuns; ++run) {
    Graph copy = graph;
    const auto dissect = [&](const ForkJoin& loops) {
      const MergedGraph merged = mergeIndistinguishable(std::move(copy), loops);
      result.ourFlops = orderGraph(merged.graph, {OrderingMethod::NestedDissection}, loops).tree.flops;
    };
    result.ourSeconds = std::min(result.ourSeconds, secondsOf([&] { ForkJoin::with(threads, dissect); }));

    std::vector<Index> order;
    result.metisSeconds = std::min(result.metisSeconds, secondsOf([&] { order = metisOrder(graph); }));
    result.metisFlops = eliminationTree(graph, order).flops;
  }
  return result;
}

}  // namespace dagchol::bench
