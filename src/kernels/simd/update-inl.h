// SPDX-License-Identifier: MPL-2.0
// update_internal and update_between. Compiled once for each target.
#if defined(DAGCHOL_UPDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_UPDATE_INL
#undef DAGCHOL_UPDATE_INL
#else
#define DAGCHOL_UPDATE_INL
#endif

#include "kernels/simd/scatter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// The products of one band. They fetch, at an even pace, what is needed afterwards: the next band of the left
/// operand, and a share of the upcoming right one. The arithmetic would otherwise wait for memory at each first use.
template <class S, int Strips>
class BandProducts {
 public:
  using Real = typename S::Real;

  HWY_INLINE BandProducts(const Block<typename S::Scalar>& left, Index strip, Index cols, const Upcoming& next)
      : m_band(left.data + strip * left.stripStride), m_stripStride(left.stripStride), m_depth(left.cols) {
    const Index beats = std::max(ceilDiv(cols, S::kTileCols) * (m_depth / S::kBeat), 1);
    const auto stream = [&](const Upcoming::Operand& from, Index first, Index end) {
      end = std::min(end, from.count);
      if (first >= end) return Stream{reinterpret_cast<const char*>(m_band), 0};
      const auto bytes = static_cast<Index>((end - first) * from.stride);
      return Stream{from.data + first * from.stride, std::min<Index>(kCacheLine, ceilDiv(bytes, beats))};
    };
    const Index end = strip + Strips;
    m_left = end < left.strips() ? stream(Upcoming::Operand::of(left), end, end + S::kTileStrips)
                                 : stream(next.left, 0, S::kTileStrips);
    m_right = stream(next.right, next.right.count * strip / left.strips(), next.right.count * end / left.strips());
  }

  /// tile -= band right', for kTileCols rows of the right operand.
  HWY_INLINE void multiply(Tile<S, Strips>& tile, const Real* right) {
    tile.multiply(m_band, m_stripStride, right, m_depth, m_left, m_right);
    m_left.at += m_depth / S::kBeat * m_left.stride;
    m_right.at += m_depth / S::kBeat * m_right.stride;
  }

 private:
  const Real* m_band;
  Offset m_stripStride;
  Index m_depth;
  Stream m_left;
  Stream m_right;
};

/// A band of `left` stays in the first-level cache while the rows of `right` stream past it.
template <class S>
struct UpdateBand {
  using Real = typename S::Real;
  const Block<typename S::Scalar>& dest;
  const Block<typename S::Scalar>& left;
  const Block<typename S::Scalar>& right;
  ProductShape shape;
  const Upcoming& next;

  template <int Strips>
  HWY_NOINLINE void run(Index strip) const {
    const Index cols = shape.lower ? std::min(dest.cols, (strip + Strips) * S::kLanes) : dest.cols;
    const Offset stripStride = dest.stripStride;
    const Offset colStride = dest.colStride;
    const Offset partStride = dest.partStride;
    const Index skip = shape.skip;
    const bool overwrite = shape.overwrite;
    Real* const band = dest.data + strip * stripStride;
    BandProducts<S, Strips> products(left, strip, cols - skip, next);
    for (Index first = skip / S::kTileCols * S::kTileCols; first < cols; first += S::kTileCols) {
      Tile<S, Strips> tile;
      products.multiply(tile, rowOf<S>(right, first));
      DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
        if (first + j < skip || first + j >= cols) continue;
        DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
          Real* const at = band + s * stripStride + (first + j) * colStride;
          S::store(overwrite ? tile.sum[j][s] : S::add(tile.sum[j][s], S::load(at, partStride)), at, partStride);
        }
      }
    }
  }
};

/// As UpdateBand, but a few tiles at a time pass through the first-level cache on the way to their places.
template <class S>
struct BetweenBand {
  using Real = typename S::Real;
  /// Columns between two scatters: enough to spread the cost of fetching each piece's shuffle.
  static constexpr int kBatch = 16;

  const Block<typename S::Scalar>& dest;
  const IndexMap& rows;
  const IndexMap& cols;
  const Block<typename S::Scalar>& left;
  const Block<typename S::Scalar>& right;
  bool lower;
  const Upcoming& next;

  template <int Strips>
  HWY_NOINLINE void run(Index strip) const {
    constexpr int kRows = Strips * S::kLanes;
    constexpr int kColStride = kRows * kParts<typename S::Scalar>;
    const Index top = strip * S::kLanes - rows.skip;
    const Scatter<S, kRows> scatter(rows, std::max(top, 0), std::min(top + kRows, rows.count));
    const Index lastCol = cols.skip + (lower ? std::min(cols.count, top + kRows) : cols.count);
    alignas(64) Real staged[kBatch * kColStride + S::kLanes];
    BandProducts<S, Strips> products(left, strip, lastCol, next);
    for (Index batch = cols.skip / S::kTileCols * S::kTileCols; batch < lastCol; batch += kBatch) {
      const Index batchEnd = std::min(batch + kBatch, lastCol);
      for (Index first = batch; first < batchEnd; first += S::kTileCols) {
        Tile<S, Strips> tile;
        products.multiply(tile, rowOf<S>(right, first));
        Real* const out = staged + (first - batch) * kColStride;
        DAGCHOL_UNROLL for (int j = 0; j < S::kTileCols; ++j) {
          DAGCHOL_UNROLL for (int s = 0; s < Strips; ++s) {
            S::store(tile.sum[j][s], out + j * kColStride + s * S::kLanes, kRows);
          }
        }
      }
      const Index from = std::max(batch, cols.skip);
      scatter.add(dest, {cols.index + (from - cols.skip), batchEnd - from, 0, cols.bias},
                  {staged + (from - batch) * kColStride, -top, kColStride, kRows, kMaxBlockSize});
    }
  }
};

/// update_between from few columns, where a tile would be all overhead. The rows are put in their places once, and the
/// products go straight to the destination.
template <class S>
struct NarrowBetween {
  using Real = typename S::Real;
  using View = Block<typename S::Scalar>;
  static constexpr int kRows = 64;

  template <int Cols>
  static HWY_NOINLINE void run(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& left,
                               const View& right, bool lower) {
    const IndexMap columns = cols;
    const View to = dest;
    const View factors = right;
    for (Index top = 0; top < rows.count; top += kRows) {
      const Scatter<S, kRows> scatter(rows, top, std::min(top + kRows, rows.count));
      for (Index piece = 0; piece < scatter.pieces(); ++piece) {
        const Index first = rows.skip + scatter.first(piece);
        const Index last = rows.skip + scatter.first(piece + 1) - 1;
        const Real* const upper = rowOf<S>(left, first & -S::kLanes);
        const Real* const next = rowOf<S>(left, last & -S::kLanes);
        const auto shuffle = scatter.shuffle(piece);
        typename S::Pack placed[Cols];
        DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
          placed[k] =
              shuffle.across(S::load(upper + k * S::kStep), S::load(next + k * S::kStep), first & (S::kLanes - 1));
        }
        Real* const strip = to.data + scatter.strip(piece) * to.stripStride;
        for (Index j = 0, count = lower ? scatter.first(piece + 1) : columns.count; j < count; ++j) {
          const Real* const row = rowOf<S>(factors, columns.skip + j);
          Real* const at = strip + Offset{columns[j]} * to.colStride;
          auto sum = S::zero();
          DAGCHOL_UNROLL for (int k = 0; k < Cols; ++k) {
            sum = S::template subtractProduct<S::kHermitian>(sum, placed[k], S::broadcast(row + k * S::kStep));
          }
          S::store(S::add(sum, S::load(at, to.partStride)), at, to.partStride);
        }
      }
    }
  }
};

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
