// SPDX-License-Identifier: MPL-2.0
#include <algorithm>

#include "kernels/blas/routines.h"
#include "kernels/kernels.h"
#include "support/memory.h"

namespace dagchol {
namespace {

/// Fewer multiplications than this go to the scalar kernels: each call to OpenBLAS takes a global lock.
constexpr double kWorthACall = 2048;
/// Rows in one call. A lower triangle wastes half a square of this size, and the buffer of a product has this height.
constexpr Index kRowsPerCall = 128;

template <class Scalar>
class BlasKernels final : public Kernels<Scalar> {
 public:
  using Real = RealOf<Scalar>;
  using View = Block<Scalar>;

  explicit BlasKernels(bool hermitian) : m_scalar(portableKernels<Scalar>(hermitian)) {}

  const char* name() const override { return "OpenBLAS"; }
  int shift() const override { return 0; }
  bool hermitian() const override { return m_scalar.hermitian(); }

  Index factorize(const View& block, const View& scaled, Scalar* pivots, Scalar* inverse) const override {
    // LAPACK has neither an unpivoted L D L' nor a complex symmetric L L'.
    if (scaled.data || !hermitian() || isSmall(block, block.cols) || !blas::openBlas()->hasLapack) {
      return m_scalar.factorize(block, scaled, pivots, inverse);
    }
    const Index failed = blas::potrf(block);
    for (Index col = 0; col < (failed == kNone ? block.cols : failed); ++col) {
      pivots[col] = std::real(block.get(col, col));
      inverse[col] = 1 / std::real(pivots[col]);
      // potrf lets NaN through.
      if (!isFinite(pivots[col])) return col;
    }
    return failed;
  }

  void solve(const View& dest, const View& right, const Scalar* inverse, const View& scaled) const override {
    if (isSmall(dest, dest.cols)) return m_scalar.solve(dest, right, inverse, scaled);
    const Index size = dest.cols;
    const View triangle = buffer(size, size);
    std::vector<Scalar> diagonal(size);
    for (Index row = 0; row < size; ++row) {
      m_scalar.copy(triangle.rowRange(row, row + 1), right.rowRange(row, row + 1).colRange(0, row));
      diagonal[row] = inverse ? over(Scalar(1), inverse[row]) : Scalar(1);
      triangle.set(row, row, diagonal[row]);
    }
    blas::trsm(dest, triangle, hermitian());
    if (scaled.data) m_scalar.scale(scaled, dest, diagonal.data(), nullptr);
  }

  void update(const View& dest, const View& left, const View& right, ProductShape shape,
              const Upcoming& next) const override {
    if (isSmall(dest, left.cols)) return m_scalar.update(dest, left, right, shape, next);
    const bool byRows = dest.colStride == kParts<Scalar> && dest.partStride == 1;
    const Index height = shape.lower || !byRows ? kRowsPerCall : dest.rows;
    for (Index top = 0; top < dest.rows; top += height) {
      const Index bottom = std::min(top + height, dest.rows);
      const Index cols = shape.lower ? std::min(bottom, dest.cols) : dest.cols;
      if (cols <= shape.skip) continue;
      const View part = dest.rowRange(top, bottom).colRange(shape.skip, cols);
      const View product = byRows ? part : buffer(part.rows, part.cols);
      blas::gemm(product, left.rowsFrom(top), right.rowsFrom(shape.skip), Scalar(byRows && !shape.overwrite ? 1 : 0),
                 hermitian());
      for (Index col = 0; !byRows && col < part.cols; ++col) {
        for (Index row = 0; row < part.rows; ++row) {
          part.set(row, col, product.get(row, col) + (shape.overwrite ? Scalar(0) : part.get(row, col)));
        }
      }
    }
  }

  void updateBetween(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& left, const View& right,
                     bool lower, const Upcoming& next) const override {
    if (isSmall(left, cols.count)) return m_scalar.updateBetween(dest, rows, cols, left, right, lower, next);
    for (Index top = 0; top < rows.count; top += kRowsPerCall) {
      const Index bottom = std::min(top + kRowsPerCall, rows.count);
      const View product = buffer(bottom - top, lower ? bottom : cols.count);
      blas::gemm(product, left.rowsFrom(rows.skip + top), right.rowsFrom(cols.skip), Scalar(0), hermitian());
      for (Index row = 0; row < product.rows; ++row) {
        const auto* const from = reinterpret_cast<const Scalar*>(product.at(row, 0));
        auto* const to = reinterpret_cast<Scalar*>(dest.at(rows[top + row], 0));
        for (Index col = 0; col < product.cols; ++col) to[cols[col]] += from[col];
      }
    }
  }

  Index eliminate(const WholeNode<Scalar>& node) const override { return eliminateInSteps(*this, node); }

  void addElement(const View& dest, const IndexMap& rows, const IndexMap& cols, const View& element) const override {
    m_scalar.addElement(dest, rows, cols, element);
  }
  void scale(const View& dest, const View& source, const Scalar* diagonal, const Scalar* subdiagonal) const override {
    m_scalar.scale(dest, source, diagonal, subdiagonal);
  }
  void copy(const View& dest, const View& source) const override { m_scalar.copy(dest, source); }
  void gather(const View& dest, const View& source, const Index* rows, const Index* cols) const override {
    m_scalar.gather(dest, source, rows, cols);
  }
  void combine(const View& dest, Scalar alpha, const View& a, Scalar beta, const View& b) const override {
    m_scalar.combine(dest, alpha, a, beta, b);
  }
  void subtractProduct(const View& dest, const View& left, const Scalar* x) const override {
    m_scalar.subtractProduct(dest, left, x);
  }
  Real largest(const View& block) const override { return m_scalar.largest(block); }
  void addRowSquares(Real* sums, const View& block, const Real* weights) const override {
    m_scalar.addRowSquares(sums, block, weights);
  }
  Index orthonormalize(const View& columns) const override { return m_scalar.orthonormalize(columns); }
  void deflate(const Deflation<Scalar>& step) const override { m_scalar.deflate(step); }
  void forward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const override {
    m_scalar.forward(part, own, all);
  }
  void backward(const Trapezoid<Scalar>& part, Vectors<Scalar> own, Vectors<Scalar> all) const override {
    m_scalar.backward(part, own, all);
  }
  void forward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const override { m_scalar.forward(run, all); }
  void backward(const NodeRun<Scalar>& run, Vectors<Scalar> all) const override { m_scalar.backward(run, all); }

 private:
  static bool isSmall(const View& block, Index depth) {
    return static_cast<double>(block.rows) * block.cols * depth < kWorthACall;
  }

  /// Valid until the thread's next call. Its size is bounded by the block size, whatever the matrix.
  static View buffer(Index rows, Index cols) {
    thread_local Buffer<Real> memory;
    // It outlives the solver, and so must not lie in the solver's heap.
    const Heap::Scope outside(nullptr);
    return View::inStrips(memory.reserve(View::storage(rows, cols, 0)), rows, cols, 0);
  }

  const Kernels<Scalar>& m_scalar;
};

}  // namespace

template <class Scalar>
const Kernels<Scalar>& blasKernels(bool hermitian) {
  if (blas::openBlas() == nullptr) return simdKernels<Scalar>(hermitian);
  static const BlasKernels<Scalar> conjugating(true);
  static const BlasKernels<Scalar> transposing(false);
  return hermitian ? conjugating : transposing;
}

#define DAGCHOL_DEFINE(Scalar) template const Kernels<Scalar>& blasKernels<Scalar>(bool);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
