// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"
#include "matrix/pattern.h"
#include "matrix/sparse_columns.h"
#include "runtime/fork_join.h"
#include "support/bad_input.h"
#include "support/scalar.h"

namespace dagchol {

/// Leaves room for the few rows that the engine adds.
inline constexpr Offset kMostUnknowns = INT32_MAX / 2;

/// Checks every index of the matrix, and copies those of the part that counts. Throws BadInput.
Pattern readPattern(const MatrixView& matrix, const ForkJoin& loops = {});

template <class Scalar>
struct ValueRequest {
  RealOf<Scalar> shiftOffset = 0;
  RealOf<Scalar> shiftScale = 1;
  bool hermitian = true;
  /// If not null, gets a mark for each unknown that a value with other bits than before touches.
  Array<char>* changed = nullptr;
};

/// Copies the matrix's values. Returns false, with only some of them copied, if its pattern is not `pattern`.
template <class Scalar>
bool readValues(const MatrixView& matrix, const Pattern& pattern, const ValueRequest<Scalar>& request,
                Values<Scalar>& values, const Executor& executor);

/// Checks that a list names distinct unknowns of a matrix of order `size`. `what` names it in the message.
Array<Index> readUnknowns(UnknownList list, Index size, const char* what);

/// Checks and copies the columns of a matrix that must have `rows` rows. Repeated entries are added up.
template <class Scalar>
SparseColumns<Scalar> readSparseColumns(const MatrixView& matrix, Index rows);

}  // namespace dagchol
