// SPDX-License-Identifier: MPL-2.0
// Adding consecutive rows of a source to scattered rows of a destination. Compiled once for each target.
#if defined(DAGCHOL_SCATTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DAGCHOL_SCATTER_INL
#undef DAGCHOL_SCATTER_INL
#else
#define DAGCHOL_SCATTER_INL
#endif

#include <array>

#include "kernels/simd/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

/// For each set of eight lanes, and in four bits for each lane: how many of the set come before it.
inline constexpr std::array<std::uint32_t, 256> kLanesBefore = [] {
  std::array<std::uint32_t, 256> table{};
  for (unsigned set = 0; set < table.size(); ++set) {
    for (unsigned lane = 0, before = 0; lane < 8; before += set >> lane++ & 1) table[set] |= before << 4 * lane;
  }
  return table;
}();

/// Spreads the first lanes of a vector over a set of lanes, and zeroes the others.
template <class S>
class Spread {
 public:
  using Pack = typename S::Pack;

  HWY_INLINE Spread() {}

  HWY_INLINE explicit Spread(std::uint32_t set) {
    const auto lanes = hn::Iota(Unsigned(), 0);
    auto counts = hn::Set(Unsigned(), kLanesBefore[set & 255]);
    if constexpr (S::kLanes > 8) {
      const auto lower = static_cast<std::uint32_t>(hwy::PopCount(set & 255));
      counts = hn::IfThenElse(hn::FirstN(Unsigned(), 8), counts,
                              hn::Set(Unsigned(), kLanesBefore[set >> 8] + lower * 0x11111111));
    }
    const auto shifted = hn::Shr(counts, hn::ShiftLeft<2>(hn::And(lanes, hn::Set(Unsigned(), 7))));
    m_from = hn::And(shifted, hn::Set(Unsigned(), S::kLanes - 1));
    m_set = hn::RebindMask(Tag(), hn::TestBit(hn::Set(Unsigned(), set), hn::Shl(hn::Set(Unsigned(), 1), lanes)));
  }

  HWY_INLINE Pack operator()(Pack a) const {
    if constexpr (S::kLanes > 1) {
      const auto from = hn::IndicesFromVec(Tag(), m_from);
      a.re = hn::IfThenElseZero(m_set, hn::TableLookupLanes(a.re, from));
      if constexpr (S::kComplex) a.im = hn::IfThenElseZero(m_set, hn::TableLookupLanes(a.im, from));
    }
    return a;
  }

  /// The same for the lanes of `a` from `skip` on, followed by those of `b`.
  HWY_INLINE Pack across(Pack a, Pack b, Index skip) const {
    const auto fromB = hn::FirstN(Tag(), static_cast<std::size_t>(skip));
    a.re = hn::IfThenElse(fromB, b.re, a.re);
    if constexpr (S::kComplex) a.im = hn::IfThenElse(fromB, b.im, a.im);
    Spread turned = *this;
    turned.m_from = hn::And(hn::Add(m_from, hn::Set(Unsigned(), skip)), hn::Set(Unsigned(), S::kLanes - 1));
    return turned(a);
  }

 private:
  using Tag = typename S::Tag;
  using Unsigned = hn::RebindToUnsigned<Tag>;

  hn::Vec<Unsigned> m_from;
  hn::Mask<Tag> m_set;
};

/// How up to `Rows` consecutive source rows spread over the strips of a destination. The rows that fall in one strip, a
/// piece, are consecutive in the source, so one load, one shuffle and one mask put them all in place.
template <class S, int Rows>
class Scatter {
 public:
  using Real = typename S::Real;
  using View = Block<typename S::Scalar>;

  /// Columns that are contiguous. Entry k of the map's rows is at data[k + shift].
  struct Source {
    const Real* data;
    Index shift;
    Offset colStride;
    Offset partStride;
    /// Entry k of the rows has something in the first k + 1 + lead columns.
    Index lead;
  };

  /// Plans for entries [first, last) of `rows`.
  HWY_INLINE Scatter(const IndexMap& rows, Index first, Index last) {
    Offset piece = -1;
    std::uint32_t set = 0;
    std::uint32_t previous = UINT32_MAX;
    m_first[0] = first;
    for (Index k = first; k < last; ++k) {
      const auto row = static_cast<std::uint32_t>(rows[k]);
      const std::uint32_t opens = row / S::kLanes != previous;
      piece += opens;
      m_strip[piece] = previous = row / S::kLanes;
      m_set[piece] = set = (set & (opens - 1)) | 1U << row % S::kLanes;
      m_first[piece + 1] = k + 1;
    }
    m_pieces = static_cast<Index>(piece + 1);
  }

  Index pieces() const { return m_pieces; }
  Index strip(Index piece) const { return static_cast<Index>(m_strip[piece]); }
  /// The piece's first entry of `rows`.
  Index first(Index piece) const { return m_first[piece]; }
  HWY_INLINE Spread<S> shuffle(Index piece) const { return Spread<S>(m_set[piece]); }

  /// dest(rows, cols) += source. Entries above the diagonal may be added too.
  HWY_INLINE void add(const View& dest, const IndexMap& cols, const Source& source) const {
    forEachBand<kPiecesTogether>(m_pieces, Adder{*this, dest, cols, source});
  }

 private:
  /// More take fewer loops, whose ends cannot be foreseen, and add more above the diagonal.
  static constexpr int kPiecesTogether = std::min(4, Rows);

  struct Adder {
    const Scatter& plan;
    const View& dest;
    const IndexMap& cols;
    const Source& source;

    template <int Pieces>
    HWY_INLINE void run(Index piece) const {
      Spread<S> spread[Pieces];
      Offset from[Pieces];
      Offset to[Pieces];
      DAGCHOL_UNROLL for (int p = 0; p < Pieces; ++p) {
        spread[p] = plan.shuffle(piece + p);
        from[p] = plan.first(piece + p) + source.shift;
        to[p] = plan.strip(piece + p) * dest.stripStride - Offset{cols.bias} * dest.colStride;
      }
      const View places = dest;
      const Source columns = source;
      const Real* column = columns.data;
      const Index* const end = cols.index + std::clamp(plan.first(piece + Pieces) + columns.lead, 0, cols.count);
      for (const Index* col = cols.index; col != end; ++col, column += columns.colStride) {
        const Offset start = Offset{*col} * places.colStride;
        DAGCHOL_UNROLL for (int p = 0; p < Pieces; ++p) {
          Real* const at = places.data + (start + to[p]);
          const auto value = spread[p](S::load(column + from[p], columns.partStride));
          S::store(S::add(value, S::load(at, places.partStride)), at, places.partStride);
        }
      }
    }
  };

  std::uint32_t m_set[Rows];
  std::uint32_t m_strip[Rows];
  Index m_first[Rows + 1];
  Index m_pieces;
};

template <class S>
void addElementTo(const Block<typename S::Scalar>& dest, const IndexMap& rows, const IndexMap& cols,
                  const Block<typename S::Scalar>& element) {
  constexpr int kRows = 256;
  for (Index first = 0; first < rows.count; first += kRows) {
    const Scatter<S, kRows> scatter(rows, first, std::min(first + kRows, rows.count));
    scatter.add(dest, cols,
                {element.data + Offset{cols.skip} * element.colStride, rows.skip, element.colStride, element.partStride,
                 rows.skip - cols.skip});
  }
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
