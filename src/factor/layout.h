// SPDX-License-Identifier: MPL-2.0
// What an analysis decides, whatever the storage of the factor.
#pragma once

#include <optional>

#include "Eigen/src/DagCholesky/Statistics.h"
#include "analysis/symbolic_factor.h"
#include "factor/form.h"

namespace dagchol {

/// What the caller has fixed about the order. It outlasts the analyses that pivoting may call for.
struct OrderConstraints {
  std::optional<Array<Index>> given;
  Array<Index> schur;
};

/// What is to be factorized, but for its values.
struct Problem {
  Form form;
  std::shared_ptr<const Pattern> pattern;
  std::shared_ptr<const OrderConstraints> constraints;

  Index size() const { return pattern->size(); }
  /// The unknowns that are eliminated: all but the Schur variables.
  Index interior() const { return size() - sizeOf(constraints->schur); }
};

/// How an order came about.
struct OrderOrigin {
  /// The caller chose it.
  bool fixed = false;
  EmptyDiagonals emptyDiagonals = EmptyDiagonals::Ignore;
  /// The likely 2x2 pivots that it keeps together.
  Index pairs = 0;
};

struct Layout {
  Problem problem;
  OrderOrigin origin;
  /// The kernels that were asked for.
  Eigen::DagKernels kernels = Eigen::DagKernels::Auto;
  OrderHistory history;
  Eigen::DagStatistics predicted;
  /// False if the predicted entries of L come from a stream, so that nothing may be sized by them.
  bool countsAreTrusted = true;
};

/// What an analysis leaves for that of a pattern which may be close to its own.
struct LastOrder {
  std::shared_ptr<const Pattern> pattern;
  /// Its nodes; or null, and then its order.
  std::shared_ptr<const SymbolicFactor> symbolic;
  Array<Index> order;
  OrderHistory history;
};

/// An analysis as it is stored: apart from any machine's strips and blocks.
struct Outline {
  bool inColumns = false;
  /// Its order, nodes, parents and rows. In a factor in columns each column is a node.
  AssemblyTree tree;
  /// The elimination tree of that order. Only a factor that is to be made in columns needs more than its counts.
  EliminationTree columns;
  /// The caller's order, if the nodes are in another.
  Array<Index> shownOrder;
  OrderOrigin origin;
  Eigen::DagOrderingMethod method = Eigen::DagOrderingMethod::Auto;
  /// With these, the same kernels give the same bits.
  Eigen::DagKernels kernels = Eigen::DagKernels::Auto;
  Index blockSize = 0;
  /// As in DagStatistics. These are not stored.
  double seconds = 0;
  bool isReused = false;
};

/// The memory of a retired factor, which its successor need not fault in again.
struct SpareMemory {
  virtual ~SpareMemory() = default;
};

/// Names one pivot order with one pattern of L. A new one differs from all that the process has had.
using Stamp = std::int64_t;
Stamp newStamp();

/// The time of a flop, relative to real double precision.
template <class Scalar>
inline constexpr double kFlopCost = kParts<Scalar> * sizeof(Scalar) / 8.0;

}  // namespace dagchol
