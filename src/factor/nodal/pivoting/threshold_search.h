// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "factor/form.h"
#include "factor/nodal/pivoting/front.h"
#include "factor/nodal/storage/scratch.h"

namespace dagchol {

/// Chooses 1x1 and 2x2 pivots one at a time, testing each before it is taken. Any of the front's own columns can be
/// the partner in a 2x2 pivot, so repeated rounds amount to a complete search.
///
/// Only the candidates are brought up to date. The rest of the front gets all the new pivots afterwards, from
/// Front::update(), at matrix-matrix speed however many candidates have failed.
template <class Scalar>
class ThresholdSearch {
 public:
  using Real = RealOf<Scalar>;
  /// More pivots in one search make the update faster, and each candidate dearer.
  static constexpr Index kMostPivots = 32;

  ThresholdSearch(Front<Scalar>& front, Scratch<Scalar>& scratch);

  /// Takes pivots up to the end of the panel or kMostPivots, or until no candidate is left.
  void run();

 private:
  /// An updated column, from the strip of the next pivot down, with zeros in the rows of pivots.
  struct Candidate {
    Block<Scalar> column;
    Index top = 0;
    Scalar diagonal = 0;
    Scalar get(Index row) const { return column.get(row - top, 0); }
    void set(Index row, Scalar value) const { column.set(row - top, 0, value); }
  };

  Candidate fetch(Index col, int slot) const;
  Real largest(const Candidate& candidate) const;
  bool isPivot(Scalar diagonal, Real largestOther) const;
  Index partnerFor(const Candidate& candidate) const;
  bool tryNextColumn();
  bool tryWithPartner(const Candidate& first);
  void writeColumn(Index col, Scalar alpha, const Candidate& a, Scalar beta, const Candidate& b) const;
  void takeSingle(const Candidate& candidate, Scalar pivot);

  Front<Scalar>& m_front;
  NodalMatrix<Scalar>& m_matrix;
  Index m_firstPivot;
  Offset m_slotSize;
  Real* m_slots;
};

}  // namespace dagchol
