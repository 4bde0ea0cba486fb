// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/flow_refinement.h"

#include "ordering/separators/vertex_flow.h"

namespace dagchol {
namespace {

/// On each side the band has this share of the level's weight, within these multiples of the separator's. A wider band
/// holds lighter separators and takes longer.
constexpr double kBandShare = 0.08;
constexpr double kNarrowestBand = 3.5;
constexpr double kWidestBand = 10;
/// A minimum cut ignores balance, so the band leaves each half this share of the level's weight, or takes only this
/// share of a half that is near that already.
constexpr double kSmallestHalf = 0.25;
constexpr double kBandOfLightHalf = 0.1;

/// The vertices near a separator.
struct Band {
  Array<Index> vertices;
  /// kNone outside the band.
  Array<Index> numberOf;
};

Band bandAround(const Level& level, const Separator& separator) {
  Band band{separator.vertices, Array<Index>(level.size, kNone)};
  for (Index k = 0; k < sizeOf(band.vertices); ++k) band.numberOf[band.vertices[k]] = k;
  const double weight = separator.weight[kSeparator];
  const double wanted = std::clamp(kBandShare * level.totalWeight, kNarrowestBand * weight, kWidestBand * weight);
  std::array<Offset, 2> room{};
  for (const Side side : {kLeft, kRight}) {
    const double spare =
        std::max(separator.weight[side] - kSmallestHalf * level.totalWeight, kBandOfLightHalf * separator.weight[side]);
    room[side] = static_cast<Offset>(std::min(wanted, spare));
  }
  for (Index k = 0; k < sizeOf(band.vertices) && (room[kLeft] > 0 || room[kRight] > 0); ++k) {
    for (const Index neighbour : level.neighbours(band.vertices[k])) {
      if (band.numberOf[neighbour] != kNone || room[separator.side[neighbour]] <= 0) continue;
      room[separator.side[neighbour]] -= level.weight[neighbour];
      band.numberOf[neighbour] = sizeOf(band.vertices);
      band.vertices.push_back(neighbour);
    }
  }
  return band;
}

/// The band as a graph of its own, and its vertices that have a neighbour beyond it on each side.
struct BandGraph {
  BandGraph(const Level& level, const Separator& separator, const Band& band) {
    Offset room = 1;
    for (const Index vertex : band.vertices) room += level.degree(vertex);
    graph = Level(sizeOf(band.vertices), room, false);
    std::uint32_t end = 0;
    for (Index k = 0; k < graph.size; ++k) {
      const Index vertex = band.vertices[k];
      const std::uint32_t begin = end;
      for (const Index neighbour : level.neighbours(vertex)) {
        const Index number = graph.ownEdges[end] = band.numberOf[neighbour];
        end += number != kNone;
      }
      graph.lists[k] = {begin, end};
      graph.weight[k] = level.weight[vertex];
      if (graph.degree(k) == level.degree(vertex)) continue;
      std::array<bool, 2> bordersOn{};
      for (const Index neighbour : level.neighbours(vertex)) {
        if (band.numberOf[neighbour] == kNone) bordersOn[separator.side[neighbour]] = true;
      }
      for (const Side side : {kLeft, kRight}) {
        if (bordersOn[side]) border[side].push_back(Index{k});
      }
    }
  }

  Level graph;
  std::array<Array<Index>, 2> border;
};

void adoptIfCheaper(const Level& level, const Band& band, const Array<Side>& side, Separator& separator) {
  SideWeights weight = separator.weight;
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    weight[separator.side[band.vertices[k]]] -= level.weight[band.vertices[k]];
    weight[side[k]] += level.weight[band.vertices[k]];
  }
  if (separatorCost(weight) >= separator.cost()) return;
  separator.weight = weight;
  separator.vertices.clear();
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    separator.side[band.vertices[k]] = side[k];
    if (side[k] == kSeparator) separator.vertices.push_back(band.vertices[k]);
  }
}

}  // namespace

void refineByFlow(const Level& level, Separator& separator, const Poll& poll) {
  if (!separator.splits()) return;
  const Band band = bandAround(level, separator);
  BandGraph inside(level, separator, band);
  VertexFlow flow(inside.graph, std::move(inside.border[kLeft]), std::move(inside.border[kRight]));
  flow.saturate(poll);
  adoptIfCheaper(level, band, flow.cutNearRight(), separator);
  adoptIfCheaper(level, band, flow.cutNearLeft(), separator);
}

}  // namespace dagchol
