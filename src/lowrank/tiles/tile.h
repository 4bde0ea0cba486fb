// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "kernels/block.h"

namespace dagchol {

/// A view of the numbers of one tile of L. It is `wide` itself, or in low-rank form -tall wide.
template <class Scalar>
struct Tile {
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

  /// `rank` is kNone for a dense tile. The views start on cache lines if `data` does.
  Tile(Real* data, Index rows, Index cols, Index rank, int shift)
      : tails(data),
        tall(View::inStrips(data + onLines(std::max(rank, 1)), rows, std::max(rank, 0), shift)),
        wide(View::inStrips(tall.data + onLines(View::storage(rows, tall.cols, shift)), rank == kNone ? rows : rank,
                            cols, shift)),
        isDense(rank == kNone) {}

  /// The real numbers that it takes.
  static Offset storage(Index rows, Index cols, Index rank, int shift) {
    return onLines(std::max(rank, 1)) + onLines(View::storage(rows, std::max(rank, 0), shift)) +
           onLines(View::storage(rank == kNone ? rows : rank, cols, shift));
  }

  /// The terms, each a column of `tall` times a row of `wide`. A dense tile counts as one.
  Index terms() const { return isDense ? 1 : tall.cols; }

  /// tails[k] is about the Frobenius norm of the terms from k on, times the root of |D|. It tells which of them an
  /// update can leave out.
  Real* tails;
  View tall;
  View wide;
  bool isDense;

 private:
  static Offset onLines(Offset count) { return roundUp<Offset>(count, kCacheLine / sizeof(Real)); }
};

}  // namespace dagchol
