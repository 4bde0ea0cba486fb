// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/separator_refinement.h"

namespace dagchol {
namespace {

/// Losses are rounded to buckets: at most this many to the mean vertex weight. Finer ranks moves better and scans more.
constexpr Offset kBucketsPerVertex = 8;
constexpr Index kBuckets = 256;
constexpr Index kBucketOfNoLoss = 32;
/// A pass makes one fruitless move for each separator vertex, a second for the first few, and so many at most. More
/// climb out of deeper local minima.
constexpr Index kSecondMoves = 150;
constexpr Index kMostPatience = 1000;
/// A pass that feeds the heavier half ends early once the cost is this many times the best.
constexpr double kHopelessRise = 1.5;
/// Refinement ends after a pass in each direction has gained less than this share, or after this many passes.
constexpr double kWorthwhileGain = 0.03;
constexpr Index kMostPasses = 10;

Side opposite(Side side) { return side == kLeft ? kRight : kLeft; }

}  // namespace

SeparatorRefiner::SeparatorRefiner(Index capacity)
    : m_queue(capacity, kBuckets), m_loss(capacity), m_changes(2 * Offset{capacity} + 1), m_touched(capacity) {}

inline void SeparatorRefiner::enqueue(Index vertex) {
  m_queue.insert(vertex, std::max(0, (m_loss[vertex] >> m_ignoredBits) + kBucketOfNoLoss));
}

void SeparatorRefiner::move(const Level& level, Separator& separator, Index vertex, Side to) {
  const Side from = opposite(to);
  Side* const side = separator.side.data();
  side[vertex] = to;
  separator.weight[to] += level.weight[vertex];
  separator.weight[from] -= m_loss[vertex] + level.weight[vertex];
  separator.weight[kSeparator] += m_loss[vertex];
  m_changes[m_changeCount++] = vertex;
  // The neighbours that matter are picked out first, since no branch could foresee which they are.
  const Offset firstPulled = m_changeCount;
  Index* const changes = m_changes.data();
  Offset endPulled = firstPulled;
  for (const Index neighbour : level.neighbours(vertex)) {
    changes[endPulled] = neighbour;
    endPulled += side[neighbour] == from;
  }
  m_changeCount = endPulled;
  m_queued += static_cast<Index>(endPulled - firstPulled);
  const Index* const weights = level.weight.data();
  Index* const touched = m_touched.data();
  for (const Index pulled : Span<Index>(changes + firstPulled, changes + endPulled)) {
    const Index weight = weights[pulled];
    Index loss = -weight;
    Index* last = touched;
    for (const Index neighbour : level.neighbours(pulled)) {
      loss += weights[neighbour] & -static_cast<Index>(side[neighbour] == from);
      *last = neighbour;
      last += side[neighbour] == kSeparator;
    }
    for (const Index neighbour : Span<Index>(touched, last)) {
      m_loss[neighbour] -= weight;
      m_queue.remove(neighbour);
      enqueue(neighbour);
    }
    side[pulled] = kSeparator;
    m_loss[pulled] = loss;
    enqueue(pulled);
  }
}

/// Moves vertices until `patience` moves in a row have found nothing better, and goes back to the best state.
void SeparatorRefiner::pass(const Level& level, Separator& separator, Side to, Index patience) {
  const Side from = opposite(to);
  Side* const side = separator.side.data();
  m_ignoredBits = 0;
  while ((level.totalWeight >> m_ignoredBits) > kBucketsPerVertex * level.size) ++m_ignoredBits;
  m_queue.clear();
  m_queued = sizeOf(separator.vertices);
  m_changeCount = 0;
  for (const Index vertex : separator.vertices) {
    Index loss = -level.weight[vertex];
    for (const Index neighbour : level.neighbours(vertex)) {
      loss += level.weight[neighbour] & -static_cast<Index>(side[neighbour] == from);
    }
    m_loss[vertex] = loss;
    enqueue(vertex);
  }

  SideWeights best = separator.weight;
  double bestCost = separator.cost();
  Offset bestCount = 0;
  for (Index fruitless = 0; m_queued > 0 && fruitless < patience; ++fruitless) {
    --m_queued;
    move(level, separator, m_queue.popLowest(), to);
    const double cost = separator.cost();
    if (cost < bestCost) {
      best = separator.weight;
      bestCost = cost;
      bestCount = m_changeCount;
      fruitless = 0;
    } else if (cost > kHopelessRise * bestCost && separator.weight[to] > separator.weight[from]) {
      break;
    }
  }

  while (m_changeCount > bestCount) {
    Side& changed = side[m_changes[--m_changeCount]];
    changed = changed == to ? kSeparator : from;
  }
  separator.weight = best;
  Array<Index>& vertices = separator.vertices;
  vertices.insert(vertices.end(), m_changes.data(), m_changes.data() + bestCount);
  vertices.erase(std::remove_if(vertices.begin(), vertices.end(), [&](Index v) { return side[v] != kSeparator; }),
                 vertices.end());
}

void SeparatorRefiner::refine(const Level& level, Separator& separator) {
  Side to = separator.weight[kLeft] < separator.weight[kRight] ? kLeft : kRight;
  for (Index passes = 0, failures = 0; passes < kMostPasses && failures < 2; ++passes, to = opposite(to)) {
    const Index moves = sizeOf(separator.vertices) + 2;
    const Index patience = std::min(kMostPatience, moves + std::min(moves, kSecondMoves));
    const double before = separator.cost();
    pass(level, separator, to, patience);
    failures = separator.cost() < before * (1 - kWorthwhileGain) ? 0 : failures + 1;
  }
}

Separator SeparatorRefiner::grow(const Level& level, Index seed) {
  Separator separator{Array<Side>(level.size, kRight), {}, {0, level.totalWeight, 0}};
  // Whole components go left for as long as that is the lighter half.
  for (Index tried = 0; tried < level.size && separator.weight[kLeft] < separator.weight[kRight]; ++tried) {
    const Index vertex = (seed + tried) % level.size;
    if (separator.side[vertex] != kRight) continue;
    separator.side[vertex] = kSeparator;
    separator.vertices.push_back(vertex);
    separator.weight[kRight] -= level.weight[vertex];
    separator.weight[kSeparator] += level.weight[vertex];
    pass(level, separator, kLeft, level.size);
    if (!separator.vertices.empty()) break;
  }
  return separator;
}

}  // namespace dagchol
