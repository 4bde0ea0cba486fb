// SPDX-License-Identifier: MPL-2.0
// How a const member says that it has no answer: by an exception, or where there are none, through info().
#ifndef EIGEN_DAGCHOLESKY_COMPLAINT_H
#define EIGEN_DAGCHOLESKY_COMPLAINT_H

#include <stdexcept>
#include <string>

#include "Engine.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define EIGEN_DAGCHOLESKY_THROWS 1
#else
#define EIGEN_DAGCHOLESKY_THROWS 0
#endif

namespace Eigen {
namespace internal {

enum class DagComplaint {
  Nothing,
  WrongRows,
  BadIndex,
  BadUpdate,
  NeedsWholeFactor,
  NotTriangular,
  TooManyEntries,
  NoMemory
};

inline const char* dag_message(DagComplaint complaint) {
  switch (complaint) {
    case DagComplaint::WrongRows:
      return "the right-hand side does not have the number of rows that it must";
    case DagComplaint::BadIndex:
      return "inverseBlock() was given an index that is out of range";
    case DagComplaint::BadUpdate:
      return "rankUpdate() needs a matrix that has been factorized, and a W with as many rows; nothing was changed";
    case DagComplaint::NeedsWholeFactor:
      return "matrixL(), matrixU(), vectorD(), matrixD() and the half solves need the whole factor, which "
             "setSchurVariables() rules out";
    case DagComplaint::NotTriangular:
      return "D has a 2x2 block with a zero diagonal, so no L diag(vectorD()) L^* is A. Call "
             "setPivoting(DagPivoting::Threshold) and use matrixD()";
    case DagComplaint::TooManyEntries:
      return "the result has more entries than the matrix's StorageIndex can count; use a wider index type";
    default:
      return "out of memory, or above options().memoryLimit";
  }
}

/** Throws what goes with the complaint, if anything does and exceptions are on. */
inline void dag_throw(DagComplaint complaint) {
#if EIGEN_DAGCHOLESKY_THROWS
  const auto message = [=] { return std::string("DagCholesky: ") + dag_message(complaint); };
  if (complaint == DagComplaint::TooManyEntries) throw std::overflow_error(message());
  if (complaint == DagComplaint::NeedsWholeFactor || complaint == DagComplaint::NotTriangular)
    throw std::logic_error(message());
#else
  static_cast<void>(complaint);
#endif
}

inline dagchol::Settings dag_default_settings() {
  dagchol::Settings settings;
  settings.throws = EIGEN_DAGCHOLESKY_THROWS != 0;
  return settings;
}

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_COMPLAINT_H
