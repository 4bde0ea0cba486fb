// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "cost/cost_model.h"
#include "factor/job.h"
#include "factor/layout.h"
#include "factor/monitor.h"
#include "factor/request.h"
#include "kernels/block.h"
#include "scaling/equilibration.h"
#include "stream/frames.h"

namespace dagchol {

/// A step that a solve takes on the vectors between L^-1 and D^-1. Their rows are in pivot order.
template <class Scalar>
class BetweenSweeps {
 public:
  virtual ~BetweenSweeps() = default;
  /// It belongs to the forward half, and the other to the backward half.
  virtual void afterForward(Vectors<Scalar> y) const = 0;
  virtual void beforeBackward(Vectors<Scalar> y) const = 0;
};

/// One solve with a decomposition of S A S, in the caller's numbering and units.
template <class Scalar>
struct Substitution {
  Sweeps sweeps = Sweeps::Both;
  /// The diagonal of S, by unknowns, or null for the identity.
  const RealOf<Scalar>* scale = nullptr;
  /// For one half: the order of the unknowns in which the halves meet.
  const Array<Index>* order = nullptr;
  const BetweenSweeps<Scalar>* between = nullptr;
};

/// The paths of the tree from some unknowns to the roots. A forward solve with a right-hand side at those unknowns
/// visits nothing else, and nor does a backward solve for them.
struct Reach {
  /// Marks and lists the nodes. `nodeOf` gives the one that eliminates an unknown.
  template <class NodeOf, class ParentOf>
  Reach(Index nodeCount, Span<const Index> unknowns, const NodeOf& nodeOf, const ParentOf& parentOf)
      : marks(nodeCount, 0) {
    for (const Index unknown : unknowns) {
      for (Index node = nodeOf(unknown); node != kNone && !marks[node]; node = parentOf(node)) {
        marks[node] = 1;
        nodes.push_back(node);
      }
    }
    std::sort(nodes.begin(), nodes.end());
  }

  /// A sweep has half the entries of a solve, and on a path the threads share only the large nodes.
  double sweepSeconds(Index vectors) const { return cost::solveSeconds(entries / 4, vectors); }

  /// A 1 for each node on them.
  Array<char> marks;
  /// Those nodes, and the positions of their pivots. Both ascend.
  Array<Index> nodes;
  Array<Index> positions;
  /// The entries of L in them, as far as threads could share these.
  double entries = 0;
};

template <class Scalar>
class PivotingDecomposition;

/// The numbers of P A P' = L D L' or L L', in some storage. Nothing above this interface knows which storage that is.
///
/// It has one analysis for life, and is factorized any number of times. A copy shares the analysis. A *position* is a
/// place in pivotOrder(). The members from pivots() on need a factorization that has succeeded, and may be called from
/// many threads at once.
template <class Scalar>
class Decomposition {
 public:
  using Real = RealOf<Scalar>;

  virtual ~Decomposition() = default;
  Decomposition& operator=(const Decomposition&) = delete;
  virtual std::unique_ptr<Decomposition> clone() const = 0;

  const Problem& problem() const { return layout.problem; }
  /// The order of the analysis, as the caller sees it.
  virtual const Array<Index>& analysedOrder() const = 0;
  /// The order in which the pivots are stored. It may be another with the same L, or one that pivoting has made.
  virtual const Array<Index>& pivotOrder() const = 0;
  /// The position of each unknown.
  virtual const Array<Index>& positions() const = 0;
  /// The order of the factor as the caller sees it.
  const Array<Index>& order() const { return isPivoted() ? pivotOrder() : analysedOrder(); }
  Stamp stamp() const { return m_stamp; }

  /// The cost model's times on one core, as far as more cores could help.
  virtual double factorizationSeconds() const = 0;
  virtual double solveSeconds(Offset vectors) const;
  /// What the analysis predicted and the last factorization did.
  Eigen::DagStatistics statistics() const;
  Offset storedEntries() const { return m_statistics.storedEntries; }

  virtual Outline outline() const;
  /// With `withNodes` it may keep the whole analysis alive, and is then quicker to start from.
  virtual LastOrder lastOrder(bool withNodes) const;
  /// This decomposition is of no use afterwards. The result may be null.
  virtual std::unique_ptr<SpareMemory> giveMemory() { return nullptr; }
  /// Takes over what suits it, before its first factorization.
  virtual void takeMemory(std::unique_ptr<SpareMemory> /*memory*/) {}
  /// Frees what only another factorization would use.
  virtual void releaseWorkspace() {}

  /// Null if this storage has no room for threshold pivoting.
  virtual PivotingDecomposition<Scalar>* pivoting() { return nullptr; }
  /// Computes the numbers once, as asked. Returns the unknown at which that failed, or kNone.
  Index factorize(const Values<Scalar>& values, FactorizeRequest request, const Job& job);
  /// In place of that. It throws BadInput for numbers that do not fit.
  virtual void read(FrameReader& in, bool pivoted, const Job& job) = 0;
  virtual bool isPivoted() const { return false; }

  virtual Pivots<Scalar> pivots() const = 0;
  virtual void write(FrameWriter& out) const = 0;
  /// Without pivoting: whether the diagonal of |L||D||L'|, which bounds the backward error, is at most `growth` times
  /// the sizes of the rows of A.
  virtual bool growthIsWithin(RowSizes<Real> sizes, double growth, const Executor& executor) const = 0;

  /// `x` may be `b`. Sweeps::Lower and Sweeps::Upper need solvesWithL().
  virtual void solve(const Substitution<Scalar>& how, Columns<const Scalar> b, Columns<Scalar> x,
                     const Job& job) const = 0;
  virtual bool solvesWithL() const { return false; }
  /// x = A^-1 b, which may skip what b does not reach. `scale` is as in Substitution.
  virtual void solveSparse(const SparseColumns<Scalar>& b, const Real* scale, Columns<Scalar> x, const Job& job) const;

  // The steps of a solve, on up to Vectors::kMostWidth vectors in pivot order. They touch only the rows of `reach`, or
  // all rows if that is null.
  virtual Reach reachOf(Span<const Index> unknowns) const = 0;
  virtual Vectors<Scalar> vectorsFor(Index count, RawBuffer& memory) const = 0;
  /// It must precede forward().
  virtual void clear(Vectors<Scalar> y, const Reach* reach) const = 0;
  /// y = L^-1 y, y = D^-1 y and y = (L')^-1 y, for the L and D that pivots() goes with.
  virtual void forward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const = 0;
  virtual void divide(Vectors<Scalar> y, const Reach& reach) const = 0;
  virtual void backward(Vectors<Scalar> y, const Reach* reach, const Executor& executor) const = 0;
  /// y = L^-1 P S b for the columns [first, end) of `b`, which `reach` must cover. `y` must have been cleared.
  void forwardSparse(Vectors<Scalar> y, const SparseColumns<Scalar>& b, Index first, Index end, const Real* scale,
                     const Reach& reach, const Job& job) const;

  /// The entries of the inverse on the pattern, in the pattern's order. `offDiagonal` may be null.
  virtual void invert(Scalar* diagonal, Scalar* offDiagonal, const Job& job) const = 0;
  /// The lower triangle of the Schur complement, if there are Schur variables.
  virtual void copyComplement(Columns<Scalar> /*complement*/) const {}

  // L in compressed columns, for the caller: in `order`, without the zeros of amalgamation, and with S folded in. A
  // unit diagonal is not stored.
  virtual Offset entriesOfL() const = 0;
  virtual void writePatternOfL(const Array<Index>& order, SparseArrays<Scalar> lower) const = 0;
  virtual void writeValuesOfL(const Array<Index>& order, const Real* scale, SparseArrays<Scalar> lower,
                              const Job& job) const = 0;

  Layout layout;

 protected:
  explicit Decomposition(Layout analysed) : layout(std::move(analysed)) {}
  Decomposition(const Decomposition&) = default;

  /// Completes the prediction. `indexBytes` is what the storage takes beside its numbers.
  void predict(Offset storedEntries, Offset nodes, double indexBytes);
  /// The work of factorize(), which adds what it did to m_statistics and m_trace.
  virtual Index compute(const Values<Scalar>& values, FactorizeRequest request, Progress& progress, const Job& job) = 0;

  Eigen::DagStatistics m_statistics;
  Array<Eigen::DagTaskRecord> m_trace;
  Stamp m_stamp = newStamp();

 private:
  /// The numbers are those of a factorization without pivoting, which a partial one can build on.
  bool m_isInOrder = false;
};

/// A Decomposition that takes FactorizeRequest::pivoting.
template <class Scalar>
class PivotingDecomposition : public Decomposition<Scalar> {
 public:
  PivotingDecomposition* pivoting() final { return this; }

  /// Frees the room that earlier factorizations took for delayed pivots.
  virtual void releaseDelays() = 0;
  /// Makes the pivots at these ascending positions 1x1 pivots of `value`, with zeros beneath them in L. A solve sets
  /// the unknown of a zero pivot to zero.
  virtual void replacePivots(const Array<Index>& positions, Scalar value) = 0;

 protected:
  using Decomposition<Scalar>::Decomposition;
};

}  // namespace dagchol
