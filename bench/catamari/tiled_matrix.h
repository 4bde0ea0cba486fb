// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "contenders/contender.h"

namespace dagchol::bench {

/// A symmetric matrix as square, dense tiles. The pattern has both triangles; the values are those of the lower one.
struct TiledMatrix {
  struct Tile {
    int row;
    /// Where in `values` the tile, or its mirror image if it lies above the diagonal, is stored by columns.
    int source;
  };

  int order;
  /// The rows ascend.
  std::vector<std::vector<Tile>> columns;
  std::vector<double> values;

  /// `tileOrder` divides the setting's block size.
  TiledMatrix(const Setting& setting, int tileOrder) : order(tileOrder), columns(setting.size / tileOrder) {
    std::vector<int> sourceOfRow(columns.size());
    for (int column = 0; column < static_cast<int>(columns.size()); ++column) {
      // The first of the tile's columns meets every tile below it.
      for (int entry = setting.start[column * order]; entry < setting.start[column * order + 1]; entry += order) {
        const int row = setting.rows[entry] / order;
        sourceOfRow[row] = static_cast<int>(values.size());
        values.resize(values.size() + order * order);
        columns[column].push_back({row, sourceOfRow[row]});
        if (row != column) columns[row].push_back({column, sourceOfRow[row]});
      }
      for (int inner = 0; inner < order; ++inner) {
        const int unknown = column * order + inner;
        for (int entry = setting.start[unknown]; entry < setting.start[unknown + 1]; ++entry) {
          const int row = setting.rows[entry];
          values[sourceOfRow[row / order] + inner * order + row % order] = setting.values[entry];
        }
      }
    }
  }
};

}  // namespace dagchol::bench
