// SPDX-License-Identifier: MPL-2.0
// update_internal, update_between and the assembly of generated elements. Compiled once for each target.
#if defined(DAGCHOL_UPDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_UPDATE_INL
#undef DAGCHOL_UPDATE_INL
#else
#define DAGCHOL_UPDATE_INL
#endif

#include "kernels/simd/tile-inl.h"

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

/// How up to `Rows` consecutive source rows spread over the strips of a destination. The rows that fall in one strip
/// are consecutive in the source, so one load, one shuffle and one mask put them all in place.
template <class S, int Rows>
class Scatter {
 public:
  using Real = typename S::Real;
  using Lane = typename S::Lane;
  using LaneTag = typename S::LaneTag;

  /// Plans for entries [first, last) of `rows`.
  HWY_INLINE Scatter(const IndexMap& rows, Index first, Index last) {
    Index piece = -1;
    Index start = 0;
    std::size_t previous = SIZE_MAX;
    hn::StoreU(hn::Set(LaneTag(), Lane{-1}), LaneTag(), m_lanes[0]);
    for (Index k = first; k < last; ++k) {
      const auto row = static_cast<std::size_t>(rows[k]);
      const bool opens = row / S::kLanes != previous;
      previous = row / S::kLanes;
      piece += opens;
      start = opens ? k : start;
      hn::StoreU(hn::Set(LaneTag(), Lane{-1}), LaneTag(), m_lanes[piece + 1]);
      m_lanes[piece][row % S::kLanes] = static_cast<Lane>(k - start);
      m_strip[piece] = static_cast<Index>(previous);
      m_first[piece] = start;
    }
    m_pieces = piece + 1;
    m_first[m_pieces] = last;
  }

  Index pieces() const { return m_pieces; }
  Index strip(Index piece) const { return m_strip[piece]; }
  /// The piece's first entry of `rows`.
  Index first(Index piece) const { return m_first[piece]; }

  /// Adds `count` source columns to the piece's strip, at the columns `cols[k] - bias`.
  HWY_INLINE void add(Index piece, const Block<typename S::Scalar>& dest, const Index* cols, Index bias, Index count,
                      const Real* source, Offset colStride, Offset partStride) const {
    const Offset destColStride = dest.colStride;
    const Offset destPartStride = dest.partStride;
    Real* const base = dest.data;
    const Offset start = m_strip[piece] * dest.stripStride - bias * destColStride;
    const auto lanes = hn::LoadU(LaneTag(), m_lanes[piece]);
    for (Index k = 0; k < count; ++k, source += colStride) {
      const auto value = S::select(S::load(source, partStride), lanes);
      Real* const at = base + (start + cols[k] * destColStride);
      S::store(S::add(value, S::load(at, destPartStride)), at, destPartStride);
    }
  }

 private:
  alignas(64) Lane m_lanes[Rows + 1][S::kLanes];
  Index m_strip[Rows];
  Index m_first[Rows + 1];
  Index m_pieces;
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
      for (Index piece = 0; piece < scatter.pieces(); ++piece) {
        scatter.add(piece, dest, cols.index + (from - cols.skip), cols.bias, batchEnd - from,
                    staged + (from - batch) * kColStride + (scatter.first(piece) - top), kColStride, kRows);
      }
    }
  }
};

template <class S>
void addElementTo(const Block<typename S::Scalar>& dest, const IndexMap& rows, const IndexMap& cols,
                  const Block<typename S::Scalar>& element) {
  constexpr int kRows = 128;
  const typename S::Real* const corner = element.data + Offset{cols.skip} * element.colStride + rows.skip;
  for (Index first = 0; first < rows.count; first += kRows) {
    const Scatter<S, kRows> scatter(rows, first, std::min(first + kRows, rows.count));
    for (Index piece = 0; piece < scatter.pieces(); ++piece) {
      const Index count = std::min(cols.count, rows.skip + scatter.first(piece + 1) - cols.skip);
      scatter.add(piece, dest, cols.index, cols.bias, count, corner + scatter.first(piece), element.colStride,
                  element.partStride);
    }
  }
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
