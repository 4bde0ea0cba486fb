// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H
#define EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H

#include <limits>
#include <stdexcept>
#include <string>

#include "MatrixView.h"

namespace Eigen::internal {

template <class Scalar>
inline constexpr bool dag_has_engine =
    std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double> || std::is_same_v<Scalar, std::complex<float>> ||
    std::is_same_v<Scalar, std::complex<double>>;

/** Puts the compiled engine behind a solver class. DagSimplicialBackend has the same members. */
template <class Traits>
class DagEngineBackend {
 public:
  using Scalar = typename Traits::Scalar;
  using RealScalar = typename NumTraits<Scalar>::Real;
  using StorageIndex = typename Traits::StorageIndex;
  using CholMatrixType = typename Traits::CholMatrixType;

  const dagchol::Engine<Scalar>& engine() const { return *m_engine; }
  const dagchol::Report& report() const { return m_engine->report(); }
  const std::int32_t* order() const { return m_engine->order(); }

  template <class MatrixType>
  dagchol::Status setPattern(const MatrixType& matrix) {
    return m_engine->setPattern(dag_view(matrix, Traits::UpLo));
  }

  dagchol::Status analyze(dagchol::UnknownList order, dagchol::UnknownList schur, const dagchol::Settings& settings) {
    return m_engine->analyze(order, schur, settings);
  }

  template <class MatrixType>
  dagchol::Status factorize(const MatrixType& matrix, RealScalar offset, RealScalar scale, bool onlyChanged,
                            const dagchol::Settings& settings) {
    return m_engine->factorize(dag_view(matrix, Traits::UpLo), offset, scale, onlyChanged, settings);
  }

  void solve(dagchol::Sweeps sweeps, dagchol::Columns<const Scalar> b, dagchol::Columns<Scalar> x,
             const dagchol::Settings& settings) const {
    m_engine->solve(sweeps, b, x, settings);
  }

  void diagonal(Scalar* diagonal, Scalar* subdiagonal, const dagchol::Settings& settings) const {
    m_engine->diagonal(diagonal, subdiagonal, settings);
  }

  /** Fills `factor`, whose pattern is right already unless `newPattern`. */
  void exportFactor(Index size, bool newPattern, CholMatrixType& factor) const {
    if (newPattern) {
      allocate(size, m_engine->factorEntries(), "L", factor);
      m_engine->factorPattern(dag_index_array(factor.outerIndexPtr()), dag_index_array(factor.innerIndexPtr()));
    }
    m_engine->factorValues(dag_index_array(factor.outerIndexPtr()), dag_index_array(factor.innerIndexPtr()),
                           factor.valuePtr());
  }

  CholMatrixType selectedInverse(Index size, const dagchol::Settings& settings) const {
    CholMatrixType inverse;
    allocate(size, m_engine->inverseEntries(), "the selected inverse", inverse);
    m_engine->selectedInverse(dag_index_array(inverse.outerIndexPtr()), dag_index_array(inverse.innerIndexPtr()),
                              inverse.valuePtr(), settings);
    return inverse;
  }

 private:
  static void allocate(Index size, std::int64_t entries, const char* what, CholMatrixType& matrix) {
    if (entries > (std::numeric_limits<StorageIndex>::max)()) {
      throw std::overflow_error(std::string("DagCholesky: ") + what + " has " + std::to_string(entries) +
                                " entries, more than the matrix's StorageIndex can count; use a wider index type");
    }
    matrix.resize(size, size);
    matrix.resizeNonZeros(static_cast<Index>(entries));
  }

  std::unique_ptr<dagchol::Engine<Scalar>> m_engine =
      dagchol::Engine<Scalar>::create(Traits::WithDiagonal, Traits::Hermitian);
};

}  // namespace Eigen::internal

#endif  // EIGEN_DAGCHOLESKY_ENGINE_BACKEND_H
