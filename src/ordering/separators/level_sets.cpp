// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/level_sets.h"

#include "platform/compiler.h"

namespace dagchol {
namespace {

constexpr Index kLandmarks = std::tuple_size_v<Distances>;
/// Greater distances are stored as this one, which keeps the difference along an edge at most one.
constexpr Index kFarthest = std::numeric_limits<std::uint16_t>::max();

/// Components that `source` does not reach follow at ever greater distances. Returns the greatest.
Index measureFrom(const Level& level, Index source, Index landmark, Array<Distances>& distances) {
  const RawArray<Index> queue(level.size + 1);
  Array<std::uint16_t> seen(level.size, 0);
  Index reached = 0;
  Index unreached = 0;
  Index distance = kNone;
  for (Index head = 0; head < level.size;) {
    if (head == reached) {
      while (seen[source] != 0) source = unreached++;
      seen[queue[reached++] = source] = 1;
    }
    distance = std::min(distance + 1, kFarthest);
    for (const Index end = reached; head < end; ++head) {
      // The search runs across the numbering, so few lists are in the cache.
      constexpr Index kLookAhead = 8;
      if (reached - head > 2 * kLookAhead) {
        platform::prefetch(&level.lists[queue[head + 2 * kLookAhead]]);
        platform::prefetch(level.neighbours(queue[head + kLookAhead]).data());
      }
      distances[queue[head]][landmark] = static_cast<std::uint16_t>(distance);
      for (const Index neighbour : level.neighbours(queue[head])) {
        queue[reached] = neighbour;
        reached += 1 - seen[neighbour];
        seen[neighbour] = 1;
      }
    }
  }
  return distance;
}

/// A vertex that is far from the first `count` landmarks and from their antipodes, which have the same level sets.
/// Few neighbours are the sign of a corner, whose level sets are the flattest.
Index nextLandmark(const Level& level, const Array<Distances>& distances, const Distances& extent, Index count) {
  Index best = 0;
  float bestScore = 0;
  for (Index vertex = 0; vertex < level.size; ++vertex) {
    Index nearest = kFarthest;
    for (Index k = 0; k < count; ++k) {
      nearest = std::min<Index>(nearest, std::min<Index>(distances[vertex][k], extent[k] - distances[vertex][k]));
    }
    const auto degree = static_cast<float>(level.degree(vertex) + 1);
    const float score = static_cast<float>(nearest) / (degree * degree);
    if (score <= bestScore) continue;
    bestScore = score;
    best = vertex;
  }
  return best;
}

struct Bounds {
  Distances lowest;
  Distances highest;
};

Bounds boundsOf(const Array<Distances>& distances) {
  Bounds bounds{distances.front(), distances.front()};
  for (const Distances& distance : distances) {
    for (Index k = 0; k < kLandmarks; ++k) {
      bounds.lowest[k] = std::min(bounds.lowest[k], distance[k]);
      bounds.highest[k] = std::max(bounds.highest[k], distance[k]);
    }
  }
  return bounds;
}

}  // namespace

Array<Distances> distancesFromFirstLandmark(const Level& level) {
  Array<Distances> distances(level.size);
  measureFrom(level, level.size - 1, 0, distances);
  return distances;
}

void addOtherLandmarks(const Level& level, Array<Distances>& distances, const Poll& poll) {
  Distances extent = boundsOf(distances).highest;
  for (Index landmark = 1; landmark < kLandmarks; ++landmark) {
    poll();
    const Index source = nextLandmark(level, distances, extent, landmark);
    // A plane mesh runs out of corners after two.
    if (landmark > 1 && level.degree(source) > level.degree(level.size - 1)) return;
    extent[landmark] = static_cast<std::uint16_t>(measureFrom(level, source, landmark, distances));
  }
}

Separator levelSetSeparator(const Level& level, const Array<Distances>& distances) {
  Separator best;
  if (distances.empty()) return best;
  const auto [lowest, highest] = boundsOf(distances);
  std::array<Array<Index>, kLandmarks> weightAt;
  for (Index k = 0; k < kLandmarks; ++k) weightAt[k].resize(highest[k] - lowest[k] + 1);
  for (Index vertex = 0; vertex < level.size; ++vertex) {
    const Index weight = level.weight[vertex];
    for (Index k = 0; k < kLandmarks; ++k) weightAt[k][distances[vertex][k] - lowest[k]] += weight;
  }

  Index bestLandmark = kNone;
  Index bestDistance = 0;
  for (Index k = 0; k < kLandmarks; ++k) {
    SideWeights weight{0, level.totalWeight, 0};
    for (Index distance = lowest[k]; distance <= highest[k]; ++distance) {
      weight[kLeft] += weight[kSeparator];
      weight[kSeparator] = weightAt[k][distance - lowest[k]];
      weight[kRight] -= weight[kSeparator];
      if (separatorCost(weight) >= best.cost()) continue;
      best.weight = weight;
      bestLandmark = k;
      bestDistance = distance;
    }
  }
  if (bestLandmark == kNone) return best;

  best.side.resize(level.size);
  for (Index vertex = 0; vertex < level.size; ++vertex) {
    const Index distance = distances[vertex][bestLandmark];
    best.side[vertex] = distance < bestDistance ? kLeft : kRight;
    if (distance != bestDistance) continue;
    best.side[vertex] = kSeparator;
    best.vertices.push_back(Index{vertex});
  }
  return best;
}

}  // namespace dagchol
