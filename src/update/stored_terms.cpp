// SPDX-License-Identifier: MPL-2.0
#include "update/stored_terms.h"

#include "matrix/input.h"

namespace dagchol {
namespace {

void requireAscending(Span<const Index> rows, Index size) {
  for (Index k = 0; k < rows.size(); ++k)
    requireValid(rows[k] > (k == 0 ? -1 : rows[k - 1]) && rows[k] < size, "the rows of an update do not ascend");
}

}  // namespace

void writeSum(FrameWriter& out, const ExactSum& sum) { out.putList(sum.parts); }

ExactSum readSum(FrameReader& in) {
  const Array<double> parts = in.getList<double>();
  return {{parts.begin(), parts.end()}};
}

template <class Scalar>
void writeUpdate(FrameWriter& out, const RankUpdate<Scalar>& update) {
  out.putList(update.sigma);
  out.putAll(update.w.start);
  out.putAll(update.w.row);
  out.putAll(update.w.value);
}

template <class Scalar>
RankUpdate<Scalar> readUpdate(FrameReader& in, Index size) {
  using Real = RealOf<Scalar>;
  // Version 1 has one sigma for all the columns.
  const Real common = in.version() == 1 ? in.get<Real>() : 0;
  const auto columns = in.get<Index>();
  requireValid(columns >= 0 && columns <= kMostUnknowns, "an update has too many columns");
  RankUpdate<Scalar> update{{}, in.getAll<Real>(in.version() == 1 ? 0 : columns)};
  SparseColumns<Scalar>& w = update.w;
  w.start = in.getAll<Offset>(columns + 1);
  requireValid(w.start[0] == 0 && std::is_sorted(w.start.begin(), w.start.end()),
               "the columns of an update are out of order");
  w.row = in.getAll<Index>(w.start.back());
  w.value = in.getAll<Scalar>(w.start.back());
  for (Index col = 0; col < columns; ++col) requireAscending(w.rows(col, col + 1), size);
  update.sigma.resize(columns, common);
  return update;
}

template <class Scalar>
void writeTerms(FrameWriter& out, const LowRankTerms<Scalar>& terms) {
  out.put(static_cast<std::uint32_t>(terms.terms.size()));
  for (const auto& [w, sigma] : terms.terms) {
    out.putList(w.rows);
    out.putAll(w.values);
    writeSum(out, sigma);
  }
}

template <class Scalar>
LowRankTerms<Scalar> readTerms(FrameReader& in, Index size) {
  LowRankTerms<Scalar> terms;
  for (auto left = in.get<std::uint32_t>(); left > 0; --left) {
    TermVector<Scalar> w;
    w.rows = in.getList();
    requireAscending(spanOf(w.rows), size);
    w.values = in.getAll<Scalar>(w.size());
    terms.terms.emplace(std::move(w), readSum(in));
  }
  return terms;
}

#define DAGCHOL_DEFINE(Scalar)                                         \
  template void writeUpdate(FrameWriter&, const RankUpdate<Scalar>&);  \
  template RankUpdate<Scalar> readUpdate(FrameReader&, Index);         \
  template void writeTerms(FrameWriter&, const LowRankTerms<Scalar>&); \
  template LowRankTerms<Scalar> readTerms(FrameReader&, Index);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
