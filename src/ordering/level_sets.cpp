// SPDX-License-Identifier: MPL-2.0
#include "ordering/level_sets.h"

namespace dagchol {
namespace {

/// Components that `source` does not reach follow at ever greater distances.
DistanceField distancesFrom(const Level& level, Index source, Index* queue) {
  DistanceField distance(level.size, kNone);
  Index reached = 0;
  Index unreached = 0;
  Index next = 0;
  for (Index head = 0; head < level.size; ++head) {
    if (head == reached) {
      while (distance[source] != kNone) source = unreached++;
      distance[source] = next;
      queue[reached++] = source;
    }
    next = distance[queue[head]] + 1;
    for (const Index neighbour : level.neighbours(queue[head])) {
      if (distance[neighbour] != kNone) continue;
      distance[neighbour] = next;
      queue[reached++] = neighbour;
    }
  }
  return distance;
}

}  // namespace

std::vector<DistanceField> distanceFields(const Level& level, Index count) {
  std::vector<DistanceField> fields;
  const Buffer<Index> queue(level.size);
  std::vector<Index> nearest(level.size, level.size);
  Index source = level.size - 1;
  while (sizeOf(fields) < count) {
    fields.push_back(distancesFrom(level, source, queue.data()));
    // Few neighbours are the sign of a corner, whose level sets are the flattest.
    float farthest = 0;
    for (Index vertex = 0; vertex < level.size; ++vertex) {
      nearest[vertex] = std::min(nearest[vertex], fields.back()[vertex]);
      const float d = static_cast<float>(level.degree(vertex) + 1);
      const float remoteness = static_cast<float>(nearest[vertex]) / (TUNE(DP, 2) == 0 ? 1 : TUNE(DP, 2) == 1 ? d : TUNE(DP, 2) == 2 ? d * d : d * d * d * d);
      if (remoteness > farthest) {
        farthest = remoteness;
        source = vertex;
      }
    }
  }
  return fields;
}

Separator levelSetSeparator(const Level& level, const std::vector<DistanceField>& fields) {
  Separator best;
  const DistanceField* bestField = nullptr;
  Index bestDistance = 0;
  std::vector<Index> weightAt;
  for (const DistanceField& field : fields) {
    Index lowest = field[0];
    Index highest = field[0];
    for (const Index distance : field) {
      lowest = std::min(lowest, distance);
      highest = std::max(highest, distance);
    }
    weightAt.assign(highest - lowest + 1, 0);
    for (Index vertex = 0; vertex < level.size; ++vertex) weightAt[field[vertex] - lowest] += level.weight[vertex];
    SideWeights weight{0, level.totalWeight, 0};
    for (Index distance = lowest; distance <= highest; ++distance) {
      weight[kLeft] += weight[kSeparator];
      weight[kSeparator] = weightAt[distance - lowest];
      weight[kRight] -= weight[kSeparator];
      if (separatorCost(weight) >= best.cost()) continue;
      best.weight = weight;
      bestField = &field;
      bestDistance = distance;
    }
  }
  if (bestField == nullptr) return best;

  best.side.resize(level.size);
  for (Index vertex = 0; vertex < level.size; ++vertex) {
    const Index distance = (*bestField)[vertex];
    best.side[vertex] = distance < bestDistance ? kLeft : kRight;
    if (distance != bestDistance) continue;
    best.side[vertex] = kSeparator;
    best.vertices.push_back(Index{vertex});
  }
  return best;
}

}  // namespace dagchol
