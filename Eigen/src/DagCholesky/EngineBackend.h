// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H
#define EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H

#include <limits>

#include "MatrixView.h"

namespace Eigen {
namespace internal {

template <class Scalar>
using dag_has_engine =
    std::integral_constant<bool, std::is_same<Scalar, float>::value || std::is_same<Scalar, double>::value ||
                                     std::is_same<Scalar, std::complex<float>>::value ||
                                     std::is_same<Scalar, std::complex<double>>::value>;

/** Puts the compiled engine behind a solver class. DagSimplicialBackend has the same members. */
template <class Traits>
class DagEngineBackend {
 public:
  using Scalar = typename Traits::Scalar;
  using RealScalar = typename NumTraits<Scalar>::Real;
  using StorageIndex = typename Traits::StorageIndex;
  using CholMatrixType = typename Traits::CholMatrixType;
  using Engine = dagchol::Engine<Scalar>;
  using Settings = dagchol::Settings;
  /** Null, or why there is none. */
  using Answer = const dagchol::Failure*;

  explicit DagEngineBackend(bool withDiagonal) : m_engine(Engine::create(withDiagonal, Traits::Hermitian)) {}
  explicit DagEngineBackend(std::unique_ptr<Engine> engine) : m_engine(std::move(engine)) {}

  /** Null in place of an exception. */
  std::unique_ptr<DagEngineBackend> clone(const Settings& settings) const {
    std::unique_ptr<Engine> copy = m_engine->clone(settings);
    return copy ? std::make_unique<DagEngineBackend>(std::move(copy)) : nullptr;
  }

  Engine& engine() const { return *m_engine; }
  const dagchol::Report& report() const { return m_engine->report(); }
  const DagStatistics& statistics() const { return m_engine->statistics(); }
  const std::int32_t* order() const { return m_engine->order(); }
  Answer finalOrder(const std::int32_t*& order, std::int64_t& stamp, const Settings& settings) const {
    return m_engine->finalOrder(order, stamp, settings);
  }

  template <class MatrixType>
  dagchol::Status setPattern(const MatrixType& matrix, bool reuseOrdering, const Settings& settings) {
    return m_engine->setPattern(dag_view(matrix, Traits::UpLo), reuseOrdering, settings);
  }

  dagchol::Status analyze(dagchol::UnknownList order, dagchol::UnknownList schur, const Settings& settings) {
    return m_engine->analyze(order, schur, settings);
  }

  template <class MatrixType>
  dagchol::Status factorize(const MatrixType& matrix, RealScalar offset, RealScalar scale, bool onlyChanged,
                            const Settings& settings) {
    return m_engine->factorize(dag_view(matrix, Traits::UpLo), offset, scale, onlyChanged, settings);
  }

  Answer solve(dagchol::Sweeps sweeps, dagchol::Columns<const Scalar> b, dagchol::Columns<Scalar> x,
               const Settings& settings) const {
    return m_engine->solve(sweeps, b, x, settings);
  }

  /** For the columns of `b` from `first` on, as many as `x` has. */
  template <class Sparse>
  Answer solveSparse(const Sparse& b, Index first, dagchol::Columns<Scalar> x, const Settings& settings) const {
    dagchol::MatrixView view = dag_view(b, int(Lower) | int(Upper));
    view.cols = x.count;
    view.outer = b.outerIndexPtr() + first;
    if (!b.isCompressed()) view.innerCounts = b.innerNonZeroPtr() + first;
    return m_engine->solveSparse(view, x, settings);
  }

  Answer pivots(dagchol::PivotUse use, dagchol::PivotArrays<Scalar>& arrays, const Settings& settings) const {
    return m_engine->pivots(use, arrays, settings);
  }

  /** Fills `factor`, whose pattern is the one that `stamp` names. */
  Answer lowerFactor(Index size, CholMatrixType& factor, std::int64_t& stamp, const Settings& settings) const {
    Target target{size, factor};
    return m_engine->lowerFactor({&target, provide}, stamp, settings);
  }

  Answer selectedInverse(Index size, CholMatrixType& inverse, const Settings& settings) const {
    Target target{size, inverse};
    return m_engine->selectedInverse({&target, provide}, settings);
  }

 private:
  struct Target {
    Index size;
    CholMatrixType& matrix;
  };

  static bool provide(void* context, std::int64_t entries, dagchol::SparseArrays<Scalar>& arrays) {
    const Target& target = *static_cast<const Target*>(context);
    CholMatrixType& matrix = target.matrix;
    if (entries > (std::numeric_limits<StorageIndex>::max)()) return false;
    if (entries >= 0) {
      matrix.resize(target.size, target.size);
      matrix.resizeNonZeros(static_cast<Index>(entries));
    }
    arrays = {dag_index_array(matrix.outerIndexPtr()), dag_index_array(matrix.innerIndexPtr()), matrix.valuePtr()};
    return true;
  }

  std::unique_ptr<Engine> m_engine;
};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H
