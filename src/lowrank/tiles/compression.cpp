// SPDX-License-Identifier: MPL-2.0
#include "lowrank/tiles/compression.h"

#include <numeric>

namespace dagchol {
namespace {

/// The low-rank form must have at most this share of the block's entries. Near 1 its products are the dearer ones.
constexpr double kMostShare = 0.8;
/// Rows among which a step chooses its directions. They come from all over the block, since neighbours are alike.
template <class Scalar>
constexpr Index kCandidates = kDirectionsPerStep<Scalar> * 3 / 2;
/// From this share of the most rank on, a block is given up if its error falls too slowly to get there.
constexpr double kPatience = 0.6;

}  // namespace

template <class Scalar>
auto Compression<Scalar>::pickCandidates(const View& residual, Index firstDirection) -> View {
  const Index count = std::min(kCandidates<Scalar>, residual.rows);
  const View candidates = m_directions.colRange(firstDirection, firstDirection + kCandidates<Scalar>);
  std::fill_n(candidates.data, Offset{candidates.cols} * candidates.colStride, Real(0));
  for (Index k = 0; k < count; ++k) {
    const auto squares = m_rowSquares.begin();
    const auto longest =
        std::max_element(squares + k * residual.rows / count, squares + (k + 1) * residual.rows / count);
    const Real* from = residual.at(static_cast<Index>(longest - squares), 0);
    Real* const to = candidates.at(0, k);
    for (Index col = 0; col < residual.cols; ++col, from += residual.colStride)
      storeScalar(loadScalar<Scalar>(from, residual.partStride), to + col, candidates.partStride);
  }
  return candidates;
}

template <class Scalar>
Index Compression<Scalar>::findRank(const View& block, double tolerance, const Kernels<Scalar>& kernels) {
  constexpr Index kStep = kDirectionsPerStep<Scalar>;
  const int shift = block.shift;
  const auto most = static_cast<Index>(kMostShare * block.rows * block.cols / (block.rows + block.cols));
  const Index room = most + kStep + kCandidates<Scalar>;
  m_coefficients =
      View::inStrips(m_coefficientMemory.reserve(View::storage(block.rows, room, shift)), block.rows, room, shift);
  m_directions =
      View::inColumns(m_directionMemory.reserve(View::storage(block.cols, room, shift)), block.cols, room, shift);
  const View residual = View::inStrips(m_residualMemory.reserve(View::storage(block.rows, block.cols, shift)),
                                       block.rows, block.cols, shift);
  m_rowSquares.assign(block.padded(block.rows, shift), 0);
  m_termSquares.assign(std::max(room, block.cols), 1);
  kernels.addRowSquares(m_rowSquares.data(), block, m_termSquares.data());
  const auto sumOfSquares = [&] { return std::accumulate(m_rowSquares.begin(), m_rowSquares.end(), 0.0); };

  const double allowed = tolerance * tolerance * block.rows;
  double error = sumOfSquares();
  Index rank = 0;
  while (!(error <= allowed)) {
    if (rank >= most || !std::isfinite(error)) return kNone;
    const View& source = rank == 0 ? block : residual;
    const View candidates = pickCandidates(source, rank);
    const Index found = kernels.orthonormalize(candidates);
    if (found == 0) return kNone;
    kernels.deflate({source, candidates, residual, m_coefficients.colRange(rank, rank + kStep), m_rowSquares.data(),
                     m_termSquares.data() + rank});
    rank += found;
    const double before = std::exchange(error, sumOfSquares());
    const double reachable = error * std::pow(error / before, static_cast<double>(most - rank) / found);
    if (rank >= kPatience * most && error > allowed && reachable > allowed) return kNone;
  }
  for (; rank > 0 && error + m_termSquares[rank - 1] <= allowed; --rank) error += m_termSquares[rank - 1];
  return rank <= most ? rank : kNone;
}

template <class Scalar>
void Compression<Scalar>::write(const Tile<Scalar>& tile, const Kernels<Scalar>& kernels) const {
  const Index rank = tile.terms();
  kernels.copy(tile.tall, m_coefficients.colRange(0, rank));
  std::copy_n(m_termSquares.begin(), rank, tile.tails);
  if (rank > 0) tile.wide.rowsFrom(rank - 1).setZero();
  for (Index term = 0; term < rank; ++term) {
    const Real* const from = m_directions.at(0, term);
    Real* to = tile.wide.at(term, 0);
    for (Index col = 0; col < tile.wide.cols; ++col, to += tile.wide.colStride)
      storeScalar(-loadScalar<Scalar>(from + col, m_directions.partStride), to, tile.wide.partStride);
  }
}

DAGCHOL_INSTANTIATE(Compression);

}  // namespace dagchol
