// SPDX-License-Identifier: MPL-2.0
#include "distributed/summed_matrix.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "matrix/input.h"

namespace dagchol::distributed {
namespace {

/// Entries in one broadcast. No rank holds more than these of another's part.
constexpr Offset kEntriesAtOnce = 1 << 17;

template <class Value>
struct LowerEntry {
  Index row;
  Index col;
  Value value;
};

Pattern readPart(const Communicator& ranks, const MatrixView& part) {
  Pattern pattern;
  try {
    pattern = readPattern(part);
  } catch (const BadInput& error) {
    throw BadInput("on rank " + std::to_string(ranks.rank()) + " " + error.what());
  }
  const Array<Offset> orders = ranks.gather(pattern.size());
  for (int rank = 1; rank < ranks.size(); ++rank) {
    if (orders[rank] == orders[0]) continue;
    throw BadInput("the matrix has the order " + std::to_string(orders[0]) + " on rank 0, but " +
                   std::to_string(orders[rank]) + " on rank " + std::to_string(rank));
  }
  return pattern;
}

/// Shows every rank the entries of each in turn. valueOf(row, col, entry) gives one of `mine`, where `entry` is kNone
/// on the diagonal.
template <class ValueOf, class Visit>
void forEveryRanksEntries(const Communicator& ranks, const Pattern& mine, const ValueOf& valueOf, const Visit& visit) {
  const Array<Offset> counts =
      ranks.gather(mine.entries() + std::count(mine.hasDiagonal.begin(), mine.hasDiagonal.end(), 1));
  Array<LowerEntry<decltype(valueOf(0, 0, 0))>> batch;
  Index col = 0;
  Index next = kNone;
  const auto nextOfMine = [&]() -> typename decltype(batch)::value_type {
    for (;; ++col, next = kNone) {
      if (next == kNone) {
        next = mine.start[col];
        if (mine.hasDiagonal[col]) return {col, col, valueOf(col, col, kNone)};
      }
      if (next == mine.start[col + 1]) continue;
      const Index row = mine.row[next];
      return {std::max(row, col), std::min(row, col), valueOf(row, col, next++)};
    }
  };
  for (int rank = 0; rank < ranks.size(); ++rank) {
    for (Offset left = counts[rank]; left > 0; left -= sizeOf(batch)) {
      batch.resize(std::min(left, kEntriesAtOnce));
      if (rank == ranks.rank()) std::generate(batch.begin(), batch.end(), nextOfMine);
      ranks.broadcast(batch.data(), batch.size() * sizeof batch[0], rank);
      for (const auto& entry : batch) visit(entry);
    }
  }
}

}  // namespace

Pattern sumPatterns(const Communicator& ranks, const MatrixView& part) {
  const Pattern mine = readPart(ranks, part);
  Pattern sum{Array<Index>(mine.size() + 1, 0), {}, Array<char>(mine.size(), 0)};
  Array<std::pair<Index, Index>> places;
  const auto noValue = [](Index, Index, Index) { return 0; };
  forEveryRanksEntries(ranks, mine, noValue, [&](const LowerEntry<int>& entry) {
    if (entry.row == entry.col) {
      sum.hasDiagonal[entry.col] = 1;
    } else {
      places.emplace_back(entry.col, entry.row);
    }
  });
  if (!std::is_sorted(places.begin(), places.end())) std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  if (places.size() >= INT32_MAX) throw BadInput("one triangle of the matrix has 2^31 entries or more");
  sum.row.reserve(places.size());
  for (const auto& [col, row] : places) {
    ++sum.start[col + 1];
    sum.row.push_back(row);
  }
  std::partial_sum(sum.start.begin(), sum.start.end(), sum.start.begin());
  return sum;
}

template <class Scalar>
bool sumValues(const Communicator& ranks, const MatrixView& part, const Pattern& pattern, Values<Scalar>& values) {
  const Pattern mine = readPart(ranks, part);
  if (mine.size() != pattern.size()) return false;
  Values<Scalar> own;
  readValues<Scalar>(part, mine, {}, own, Executor::serial());
  const auto valueOf = [&](Index row, Index col, Index entry) {
    return entry == kNone ? own.diagonal[col] : mirror(own.offDiagonal[entry], row < col);
  };
  values.diagonal.assign(pattern.size(), Scalar(0));
  values.offDiagonal.assign(pattern.entries(), Scalar(0));
  bool inside = true;
  forEveryRanksEntries(ranks, mine, valueOf, [&](const LowerEntry<Scalar>& entry) {
    if (entry.row == entry.col) {
      values.diagonal[entry.col] += entry.value;
      return;
    }
    const auto end = pattern.row.begin() + pattern.start[entry.col + 1];
    const auto place = std::lower_bound(pattern.row.begin() + pattern.start[entry.col], end, entry.row);
    inside &= place != end && *place == entry.row;
    if (inside) values.offDiagonal[place - pattern.row.begin()] += entry.value;
  });
  return inside;
}

#define DAGCHOL_DEFINE(Scalar) \
  template bool sumValues(const Communicator&, const MatrixView&, const Pattern&, Values<Scalar>&);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol::distributed
