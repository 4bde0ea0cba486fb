// SPDX-License-Identifier: MPL-2.0
#include "ordering/separators/flow_refinement.h"

#include "ordering/separators/flow_network.h"

namespace dagchol {
namespace {

/// On each side the band has this share of the level's weight, within these multiples of the separator's. A wider band
/// holds lighter separators and takes longer.
constexpr double kBandShare = 0.05;
constexpr double kNarrowestBand = 3.5;
constexpr double kWidestBand = 20;
/// A minimum cut ignores balance, so the band leaves each half this share of the level's weight, or takes only this
/// share of a half that is near that already.
constexpr double kSmallestHalf = 0.3;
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

/// A vertex becomes an arc from its entrance to its exit, and only such arcs can be cut.
Index entranceOf(Index number) { return 2 * number; }
Index exitOf(Index number) { return 2 * number + 1; }

FlowNetwork networkOf(const Level& level, const Separator& separator, const Band& band) {
  Array<Index> arcLimit(2 * band.vertices.size());
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    arcLimit[entranceOf(k)] = arcLimit[exitOf(k)] = level.degree(band.vertices[k]) + 1;
  }
  FlowNetwork network(arcLimit);
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    const Index vertex = band.vertices[k];
    network.addArc(entranceOf(k), exitOf(k), level.weight[vertex]);
    std::array<bool, 2> bordersOn{};
    for (const Index neighbour : level.neighbours(vertex)) {
      if (band.numberOf[neighbour] == kNone) {
        bordersOn[separator.side[neighbour]] = true;
      } else {
        network.addArc(exitOf(k), entranceOf(band.numberOf[neighbour]), std::numeric_limits<Index>::max());
      }
    }
    // More than can pass, so that the entrance stays on the supplies' side.
    if (bordersOn[kLeft]) network.addSupply(entranceOf(k), level.weight[vertex] + 1);
    if (bordersOn[kRight]) network.addSink(exitOf(k));
  }
  return network;
}

void adoptIfCheaper(const Level& level, const Band& band, const Array<bool>& supplied, Separator& separator) {
  const auto sideOf = [&](Index k) {
    return supplied[exitOf(k)] ? kLeft : supplied[entranceOf(k)] ? kSeparator : kRight;
  };
  SideWeights weight = separator.weight;
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    weight[separator.side[band.vertices[k]]] -= level.weight[band.vertices[k]];
    weight[sideOf(k)] += level.weight[band.vertices[k]];
  }
  if (separatorCost(weight) >= separator.cost()) return;
  separator.weight = weight;
  separator.vertices.clear();
  for (Index k = 0; k < sizeOf(band.vertices); ++k) {
    separator.side[band.vertices[k]] = sideOf(k);
    if (sideOf(k) == kSeparator) separator.vertices.push_back(band.vertices[k]);
  }
}

}  // namespace

void refineByFlow(const Level& level, Separator& separator, const Poll& poll) {
  if (!separator.splits()) return;
  const Band band = bandAround(level, separator);
  FlowNetwork network = networkOf(level, separator, band);
  network.saturate(poll);
  adoptIfCheaper(level, band, network.cutNearSinks(), separator);
  adoptIfCheaper(level, band, network.cutNearSupplies(), separator);
}

}  // namespace dagchol
