// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Options.h"
#include "kernels/block.h"

namespace dagchol {

/// Which entries of a product are wanted, and what becomes of them.
struct ProductShape {
  /// Only those on and below the diagonal. Entries above it may be overwritten with anything.
  bool lower = false;
  /// dest = -product, not dest -= product.
  bool overwrite = false;
  /// Leading columns of dest that are left alone.
  Index skip = 0;
};

/// The operands of the product that will follow, which a kernel may fetch while it works. It changes no result.
struct Upcoming {
  struct Operand {
    template <class Scalar>
    static Operand of(const Block<Scalar>& block) {
      return {reinterpret_cast<const char*>(block.data), block.strips(),
              block.stripStride * Offset{sizeof *block.data}};
    }

    const char* data = nullptr;
    /// Strips, and the bytes from one to the next.
    Index count = 0;
    Offset stride = 0;
  };
  Operand left;
  Operand right;
};

/// Part of a block column in a substitution: a triangle, rows below it, or both.
template <class Scalar>
struct Trapezoid {
  /// Lower triangular, or without data.
  Block<Scalar> triangle;
  /// The reciprocals of the triangle's diagonal; null for a unit triangle.
  const Scalar* inverse = nullptr;
  /// Has as many columns as the triangle, if there is one.
  Block<Scalar> rectangle;
  /// From rows of the rectangle to rows of the vectors.
  IndexMap rows;
};

/// Consecutive nodes of one panel each, whose columns are all pivots. The arrays are those of the analysis, from the
/// first of the nodes on.
template <class Scalar>
struct NodeRun {
  Index count;
  const Index* first;
  const Offset* rowStart;
  const Offset* offset;
  /// These are those of the whole factor.
  const Index* rows;
  RealOf<Scalar>* entries;
  const Scalar* inverse;

  Index own(Index node) const { return first[node + 1] - first[node]; }
  Index below(Index node) const { return static_cast<Index>(rowStart[node + 1] - rowStart[node]); }
  const Index* rowsOf(Index node) const { return rows + rowStart[node]; }
  RealOf<Scalar>* entriesOf(Index node) const { return entries + offset[node] * kParts<Scalar>; }
  const Scalar* inverseOf(Index node) const { return inverse ? inverse + first[node] : nullptr; }

  Trapezoid<Scalar> whole(Index node, int shift) const {
    using View = Block<Scalar>;
    return {View::inStrips(entriesOf(node), own(node), own(node), shift),
            inverseOf(node),
            View::inStrips(entriesOf(node) + View::storage(own(node), own(node), shift), below(node), own(node), shift),
            {rowsOf(node), below(node)}};
  }
};

/// An assembled nodal matrix of one panel, and room for what its elimination gives.
template <class Scalar>
struct WholeNode {
  const Block<Scalar>& columns;
  /// Scratch of the same shape for L D L'; without data for L L'.
  const Block<Scalar>& scaled;
  /// In columns. It has no rows if it is not wanted.
  const Block<Scalar>& element;
  Scalar* pivots;
  Scalar* inverse;
};

/// The directions that one step of a compression takes out of a block: as many as have room in registers.
template <class Scalar>
inline constexpr Index kDirectionsPerStep = 8 / kParts<Scalar>;
inline constexpr Index kMostCandidates = 32;

/// One such step: source = coefficients directions^T + residual, with the least residual.
template <class Scalar>
struct Deflation {
  const Block<Scalar>& source;
  /// In columns. The first kDirectionsPerStep are orthonormal or zero.
  const Block<Scalar>& directions;
  /// It may be the source.
  const Block<Scalar>& residual;
  const Block<Scalar>& coefficients;
  /// They get the squared lengths of the residual's rows, padding included, and of the coefficients' columns.
  RealOf<Scalar>* rowSquares;
  RealOf<Scalar>* termSquares;
};

/// Dense work on single blocks. In the formulas B' is the conjugate transpose of B if hermitian(), else its transpose.
/// Operands are in strips unless stated. No result depends on anything but the arguments.
template <class Scalar>
class Kernels {
 public:
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

  virtual ~Kernels() = default;

  virtual const char* name() const = 0;
  /// Every view must have strips of 2^shift() rows.
  virtual int shift() const = 0;
  virtual bool hermitian() const = 0;

  /// factorize_block, in place on the lower triangle: block = L L' if `scaled` has no data, and otherwise
  /// block = L D L' with scaled = L D. `pivots` gets the diagonal of L or of D, and `inverse` its reciprocals.
  /// Returns the first column whose pivot is unusable, or kNone.
  virtual Index factorize(const View& block, const View& scaled, Scalar* pivots, Scalar* inverse) const = 0;

  /// solve_block: dest = dest (R')^-1, where R has the strict lower triangle of `right` and the diagonal 1 / inverse,
  /// or ones for null. If `scaled` has data it gets the result times that diagonal.
  virtual void solve(const View& dest, const View& right, const Scalar* inverse, const View& scaled) const = 0;

  /// update_internal: dest -= left right'. `dest` may be in columns.
  virtual void update(const View& dest, const View& left, const View& right, ProductShape shape,
                      const Upcoming& next) const = 0;

  /// update_between: dest(rows, cols) -= left right'. The maps ascend. If `lower`, the operands hold the same rows.
  virtual void updateBetween(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& left,
                             const View& right, bool lower, const Upcoming& next) const = 0;

  /// factorize() on the node's triangle, solve() on the rows below, and element = -L D L' from those. Returns as
  /// factorize() does.
  virtual Index eliminate(const WholeNode<Scalar>& node) const = 0;

  /// dest(rows, cols) += the lower triangle of `element`, which is in columns. The maps ascend. Entries of `dest`
  /// above its diagonal may be overwritten with anything.
  virtual void addElement(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& element) const = 0;

  /// dest = source D, in place if they are the same. D has `diagonal`, and a 2x2 block wherever `subdiagonal` (which
  /// may be null) is not zero before its last entry.
  virtual void scale(const View& dest, const View& source, const Scalar* diagonal, const Scalar* subdiagonal) const = 0;

  virtual void copy(const View& dest, const View& source) const = 0;
  /// dest(i, j) = source(rows[i], cols[j]), or zero where either is kNone. `rows` covers the padding too.
  virtual void gather(const View& dest, const View& source, const Index* rows, const Index* cols) const = 0;
  /// dest = alpha a + beta b, for single columns, in place if dest is one of them.
  virtual void combine(const View& dest, Scalar alpha, const View& a, Scalar beta, const View& b) const = 0;
  /// dest -= left x, for a single column.
  virtual void subtractProduct(const View& dest, const View& left, const Scalar* x) const = 0;
  /// The largest modulus, padding included; infinity if there is a NaN.
  virtual Real largest(const View& block) const = 0;
  /// sums[i] += the sum over j of |block(i, j)|^2 weights[j], padding included.
  virtual void addRowSquares(Real* sums, const View& block, const Real* weights) const = 0;

  /// Gram-Schmidt with pivoting, on from kDirectionsPerStep to kMostCandidates columns, which are stored as such with
  /// zeros for padding. Returns how many it has found, at most kDirectionsPerStep. They come first, and zeros follow.
  virtual Index orthonormalize(const View& columns) const = 0;
  virtual void deflate(const Deflation<Scalar>& step) const = 0;

  /// own = triangle^-1 own, then all(rows) -= rectangle own.
  virtual void forward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const = 0;
  /// own -= rectangle' all(rows), then own = (triangle')^-1 own.
  virtual void backward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const = 0;

  /// The same for each of the nodes: from the first to the last, and from the last to the first.
  virtual void forward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const = 0;
  virtual void backward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const = 0;
};

/// Kernels::eliminate, from the other kernels of a back end.
template <class BackEnd, class Scalar>
Index eliminateInSteps(const BackEnd& kernels, const WholeNode<Scalar>& node) {
  const Block<Scalar>& columns = node.columns;
  const Index failed = kernels.factorize(columns.rowRange(0, columns.cols), node.scaled, node.pivots, node.inverse);
  const Index firstBelow = columns.padded(columns.cols, columns.shift);
  if (failed != kNone || columns.rows <= firstBelow) return failed;
  const Block<Scalar>& right = node.scaled.data ? node.scaled : columns;
  const Block<Scalar> below = columns.rowsFrom(firstBelow);
  const Block<Scalar> rightBelow = right.rowsFrom(firstBelow);
  kernels.solve(below, right, node.inverse, node.scaled.data ? rightBelow : Block<Scalar>());
  if (node.element.rows > 0) kernels.update(node.element, below, rightBelow, {true, true, 0}, {});
  return kNone;
}

/// The Highway kernels for the best instruction set that the processor has.
template <class Scalar>
const Kernels<Scalar>& simdKernels(bool hermitian);

/// The same code with one lane, which any processor runs.
template <class Scalar>
const Kernels<Scalar>& portableKernels(bool hermitian);

/// OpenBLAS and LAPACK, on storage by rows.
template <class Scalar>
const Kernels<Scalar>& blasKernels(bool hermitian);

template <class Scalar>
const Kernels<Scalar>& chooseKernels(Eigen::DagKernels choice, bool hermitian) {
  if (choice == Eigen::DagKernels::Blas) return blasKernels<Scalar>(hermitian);
  const Kernels<Scalar>& simd = simdKernels<Scalar>(hermitian);
  return choice == Eigen::DagKernels::Auto && simd.shift() == 0 ? blasKernels<Scalar>(hermitian) : simd;
}

}  // namespace dagchol
