// SPDX-License-Identifier: MPL-2.0
// The stored form of a low-rank factor. doc/stored-format.md specifies it.
#pragma once

#include "lowrank/tiles/tiled_factor.h"
#include "stream/frames.h"

namespace dagchol {

void writeClustering(FrameWriter& out, const Clustering& clustering);
/// It throws BadInput unless the clusters fit the tree.
Clustering readClustering(FrameReader& in, const AssemblyTree& tree);

template <class Scalar>
void writeTiles(FrameWriter& out, const TiledFactor<Scalar>& factor);
/// `factor` must be prepared.
template <class Scalar>
void readTiles(FrameReader& in, TiledFactor<Scalar>& factor);

}  // namespace dagchol
