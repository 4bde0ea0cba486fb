// SPDX-License-Identifier: MPL-2.0
#include "ordering/cost_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ordering/minimum_degree/minimum_degree.h"

namespace dagchol {
namespace {

constexpr double kSecondsPerFlop = 1 / 7e10;
constexpr double kSecondsPerEntry = 6e-9;

struct OrderingTime {
  double perVertex;
  double perEdgeEnd;

  double of(const Graph& graph) const {
    return perVertex * graph.size() + perEdgeEnd * static_cast<double>(graph.start.back());
  }
};
constexpr OrderingTime kDissectionTime{3e-7, 1e-7};
constexpr OrderingTime kMetisTime{4e-6, 4e-7};

/// The share of the arithmetic that dissection typically saves over minimum degree, and METIS over dissection.
constexpr double kDissectionSaving = 0.4;
constexpr double kMetisSaving = 0.03;
/// From this many flops on, a factorization is assumed to be repeated kAssumedRepeats times. Fewer flops or more
/// repeats favour those who factorize often over those who do so once.
constexpr double kSubstantialFlops = 5e8;
constexpr double kAssumedRepeats = 30;

/// With fewer vertices a wasted attempt at minimum degree costs little, and it sometimes wins.
constexpr Index kSmallestLargeMesh = 10000;
constexpr Offset kFewestEdgeEndsOfLargeMesh = 1000000;
/// A honeycomb has three neighbours a vertex. Anything sparser is mostly chains and trees.
constexpr double kLowestMeshDegree = 2.9;
/// Above this unevenness of the degrees there are hubs, which suit minimum degree.
constexpr double kMostUnevenMesh = 1.6;
/// Flops over the cubed mean width of the levels, as dissection gives on square and cubic grids.
constexpr double kFlopsPerCubedWidth = 60;
/// The mean width of a level over the mean degree. It is 1/2 in a band, and 1 if the search starts in its middle.
constexpr double kWidestBandLevel = 2;
/// In a band whose columns grow by no more than this, minimum degree saves less than it takes.
constexpr double kLittleFill = 3.2;

/// Columns are in the core if they hold this share of the later rows, and it must have this share of the flops. On a
/// mesh, with or without hubs, it has under half.
constexpr double kCoreDensity = 0.7;
constexpr double kCoreShare = 0.85;
constexpr double kLeastUnevenHubs = 2.5;
/// The share of the flops that dense rows must be able to cause to be worth a second look.
constexpr double kDenseRowShare = 0.5;
constexpr double kFlopsForSecondLook = 5e7;

/// Times that differ by less than this share count as equal.
constexpr double kEqualTime = 0.005;

double arithmeticSeconds(const EliminationTree& tree, double flopCost) {
  return tree.flops * flopCost * kSecondsPerFlop;
}

double factorizationSeconds(const EliminationTree& tree, double flopCost) {
  return arithmeticSeconds(tree, flopCost) + static_cast<double>(tree.nonZeros) * kSecondsPerEntry;
}

Index heightOf(const EliminationTree& tree) {
  Array<Index> depth(tree.parent.size());
  Index height = 0;
  for (Index k = sizeOf(depth) - 1; k >= 0; --k) {
    depth[k] = tree.parent[k] == kNone ? 1 : depth[tree.parent[k]] + 1;
    height = std::max(height, depth[k]);
  }
  return height;
}

/// Of the vertices that are not dense.
struct Degrees {
  double mean = 0;
  /// The mean squared degree over the squared mean degree.
  double unevenness = 0;
  /// The unknowns of the others.
  double denseWeight = 0;
};

Degrees degreesOf(const Graph& graph) {
  const Index dense = denseDegree(graph);
  Offset sum = 0;
  Offset squares = 0;
  Offset denseWeight = 0;
  for (Index vertex = 0; vertex < graph.size(); ++vertex) {
    const Offset degree = graph.start[vertex + 1] - graph.start[vertex];
    if (degree > dense) {
      denseWeight += graph.weightOf(vertex);
    } else {
      sum += degree;
      squares += degree * degree;
    }
  }
  const double mean = static_cast<double>(sum) / graph.size();
  return {mean, static_cast<double>(squares) / graph.size() / (mean * mean), static_cast<double>(denseWeight)};
}

}  // namespace

bool hasSizeAndDegreesOfLargeMesh(const Graph& graph) {
  if (graph.size() < kSmallestLargeMesh && graph.start.back() < kFewestEdgeEndsOfLargeMesh) return false;
  const Degrees degrees = degreesOf(graph);
  return degrees.mean >= kLowestMeshDegree && degrees.unevenness <= kMostUnevenMesh;
}

bool isBandLike(const Components& components) {
  const double size = components.graph.size();
  const double degree = static_cast<double>(components.graph.start.back()) / size;
  return size / components.levels <= kWidestBandLevel * degree;
}

bool hasLittleFill(const Graph& graph, const EliminationTree& tree) {
  const double unknowns =
      graph.weight.empty() ? graph.size() : std::accumulate(graph.weight.begin(), graph.weight.end(), 0.0);
  const double column = (1 + static_cast<double>(graph.start.back()) / 2 / graph.size()) * unknowns / graph.size();
  return tree.flops <= kLittleFill * kLittleFill * column * column * unknowns;
}

bool hasDenseCore(const Graph& graph, const Ordering& byMinimumDegree) {
  const Array<Index>& below = byMinimumDegree.tree.below;
  double later = 0;
  double flops = 0;
  for (Index k = graph.size() - 1; k >= 0; --k) {
    const double weight = graph.weightOf(byMinimumDegree.order[k]);
    if (below[k] >= kCoreDensity * later) flops += weight * below[k] * below[k];
    later += weight;
  }
  return flops > kCoreShare * byMinimumDegree.tree.flops && degreesOf(graph).unevenness > kLeastUnevenHubs;
}

bool denseRowsMatter(const Graph& graph, const EliminationTree& tree) {
  // Each adds at most one entry to a column, so together at most twice their number to the flops of each entry.
  return tree.flops > kFlopsForSecondLook &&
         2 * degreesOf(graph).denseWeight * static_cast<double>(tree.nonZeros) > kDenseRowShare * tree.flops;
}

bool isWide(const Components& components, double flopCost) {
  const double flops = kFlopsPerCubedWidth * components.cubedWidths * flopCost;
  return flops > kSubstantialFlops &&
         kAssumedRepeats * kDissectionSaving * flops * kSecondsPerFlop > kDissectionTime.of(components.graph);
}

bool dissectionPays(const Graph& graph, const EliminationTree& tree, double flopCost) {
  const double repeats = tree.flops * flopCost > kSubstantialFlops ? kAssumedRepeats : 1;
  return repeats * kDissectionSaving * arithmeticSeconds(tree, flopCost) > kDissectionTime.of(graph);
}

bool metisPays(const Graph& graph, const EliminationTree& tree, double flopCost) {
  return kMetisSaving * factorizationSeconds(tree, flopCost) > kMetisTime.of(graph);
}

bool isBetter(const EliminationTree& candidate, const EliminationTree& best, double flopCost) {
  const double seconds = factorizationSeconds(candidate, flopCost);
  const double bestSeconds = factorizationSeconds(best, flopCost);
  if (std::abs(seconds - bestSeconds) > kEqualTime * bestSeconds) return seconds < bestSeconds;
  return heightOf(candidate) < heightOf(best);
}

}  // namespace dagchol
