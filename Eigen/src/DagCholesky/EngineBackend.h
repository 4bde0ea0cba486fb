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

  explicit DagEngineBackend(bool withDiagonal) : m_engine(Engine::create(withDiagonal, Traits::Hermitian)) {}
  explicit DagEngineBackend(std::unique_ptr<Engine> engine) : m_engine(std::move(engine)) {}

  /** Null in place of an exception. */
  std::unique_ptr<DagEngineBackend> clone(const Settings& settings) const {
    std::unique_ptr<Engine> copy = m_engine->clone(settings);
    return copy ? std::make_unique<DagEngineBackend>(std::move(copy)) : nullptr;
  }

  Engine& engine() const { return *m_engine; }
  const dagchol::Report& report() const { return m_engine->report(); }
  const std::int32_t* order() const { return m_engine->order(); }
  bool finalOrder(const std::int32_t*& order, const Settings& settings) const {
    return m_engine->finalOrder(order, settings);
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

  bool solve(dagchol::Sweeps sweeps, dagchol::Columns<const Scalar> b, dagchol::Columns<Scalar> x,
             const Settings& settings) const {
    return m_engine->solve(sweeps, b, x, settings);
  }

  /** For the columns of `b` from `first` on, as many as `x` has. */
  template <class Sparse>
  bool solveSparse(const Sparse& b, Index first, dagchol::Columns<Scalar> x, const Settings& settings) const {
    dagchol::MatrixView view = dag_view(b, int(Lower) | int(Upper));
    view.cols = x.count;
    view.outer = b.outerIndexPtr() + first;
    if (!b.isCompressed()) view.innerCounts = b.innerNonZeroPtr() + first;
    return m_engine->solveSparse(view, x, settings);
  }

  bool diagonal(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const {
    return m_engine->diagonal(diagonal, subdiagonal, settings);
  }
  bool scaledDiagonal(Scalar* diagonal, Scalar* subdiagonal, std::int64_t& exponent, const Settings& settings) const {
    return m_engine->scaledDiagonal(diagonal, subdiagonal, exponent, settings);
  }
  bool signsOfPivots(Scalar* diagonal, Scalar* subdiagonal, const Settings& settings) const {
    return m_engine->signsOfPivots(diagonal, subdiagonal, settings);
  }

  /** Fills `factor`, whose pattern is right already unless `newPattern`. */
  DagComplaint exportFactor(Index size, bool newPattern, CholMatrixType& factor, const Settings& settings) const {
    std::int64_t entries = -1;
    bool isTriangular = true;
    if (!m_engine->factorShape(entries, isTriangular, settings)) return DagComplaint::NoMemory;
    if (entries < 0) {
      dag_fill_with_nan(size, factor);
      return DagComplaint::Nothing;
    }
    if (!isTriangular && settings.pivoting != DagPivoting::Threshold) return DagComplaint::NotTriangular;
    if (newPattern && !allocate(size, entries, factor)) return DagComplaint::TooManyEntries;
    const bool done = m_engine->factorEntries(newPattern, dag_index_array(factor.outerIndexPtr()),
                                              dag_index_array(factor.innerIndexPtr()), factor.valuePtr(), settings);
    return done ? DagComplaint::Nothing : DagComplaint::NoMemory;
  }

  DagComplaint selectedInverse(Index size, CholMatrixType& inverse, const Settings& settings) const {
    std::int64_t entries = 0;
    if (!m_engine->inverseEntries(entries, settings)) return DagComplaint::NoMemory;
    if (!allocate(size, entries, inverse)) return DagComplaint::TooManyEntries;
    const bool done = m_engine->selectedInverse(dag_index_array(inverse.outerIndexPtr()),
                                                dag_index_array(inverse.innerIndexPtr()), inverse.valuePtr(), settings);
    return done ? DagComplaint::Nothing : DagComplaint::NoMemory;
  }

 private:
  static bool allocate(Index size, std::int64_t entries, CholMatrixType& matrix) {
    if (entries > (std::numeric_limits<StorageIndex>::max)()) return false;
    matrix.resize(size, size);
    matrix.resizeNonZeros(static_cast<Index>(entries));
    return true;
  }

  std::unique_ptr<Engine> m_engine;
};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H
