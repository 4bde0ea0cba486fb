// SPDX-License-Identifier: MPL-2.0
// How a const member says that it has no answer: by an exception, or where there are none, through info().
#ifndef EIGEN_DAGCHOLESKY_COMPLAINT_H
#define EIGEN_DAGCHOLESKY_COMPLAINT_H

#include <atomic>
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
  WrongColumns,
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
    case DagComplaint::WrongColumns:
      return "inverseProduct() needs a J with as many columns as A";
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

/** What the const members have left for info() since the solver's last change. Many threads may use it at once. */
class DagQueryStatus {
  using Failure = dagchol::Failure;

 public:
  void clear() {
    m_complaint.store(DagComplaint::Nothing, std::memory_order_relaxed);
    m_failure.store(nullptr, std::memory_order_relaxed);
    m_noSolution.store(nullptr, std::memory_order_relaxed);
  }
  void takeFrom(DagQueryStatus& other) {
    m_complaint = other.m_complaint.load();
    m_failure = other.m_failure.load();
    m_noSolution = other.m_noSolution.load();
    other.clear();
  }

  /** Throws, or keeps the complaint until the next. Returns whether there is none. */
  bool complain(DagComplaint complaint) {
    dag_throw(complaint);
    set(m_complaint, complaint);
    return complaint == DagComplaint::Nothing;
  }

  /** Takes what a const member of a back end has returned. Returns whether there is a result. */
  bool record(const Failure* failure) {
    if (failure && failure->kind == Failure::Kind::NotTriangular) return complain(DagComplaint::NotTriangular);
    if (failure && failure->kind == Failure::Kind::TooManyEntries) return complain(DagComplaint::TooManyEntries);
    set(m_failure, failure);
    return failure == nullptr;
  }

  /** The same for a whole solve. A result that is no solution is reported until one is. */
  bool recordSolve(const Failure* failure) {
    if (failure && failure->kind != Failure::Kind::NoSolution) return record(failure);
    set(m_noSolution, failure);
    return record(nullptr);
  }

  /** These return `otherwise`, or null, if they have nothing to say. */
  ComputationInfo info(ComputationInfo otherwise) const {
    const DagComplaint complaint = m_complaint;
    if (complaint != DagComplaint::Nothing) return complaint == DagComplaint::NoMemory ? NumericalIssue : InvalidInput;
    const Failure* const last = failure();
    return !last ? otherwise : last->kind == Failure::Kind::Cancelled ? NoConvergence : NumericalIssue;
  }
  const char* message() const {
    const DagComplaint complaint = m_complaint;
    const Failure* const last = failure();
    return complaint != DagComplaint::Nothing ? dag_message(complaint) : last ? last->message : nullptr;
  }
  std::int64_t column(std::int64_t otherwise) const {
    const Failure* const last = failure();
    return last ? last->column : otherwise;
  }

 private:
  /** Concurrent solves then share the cache line, unless something changes. */
  template <class Value>
  static void set(std::atomic<Value>& place, Value value) {
    if (place.load(std::memory_order_relaxed) != value) place = value;
  }
  const Failure* failure() const {
    const Failure* const last = m_failure;
    return last ? last : m_noSolution.load();
  }

  std::atomic<DagComplaint> m_complaint{DagComplaint::Nothing};
  /** Of the last const member that has asked the back end. */
  std::atomic<const Failure*> m_failure{nullptr};
  std::atomic<const Failure*> m_noSolution{nullptr};
};

inline dagchol::Settings dag_default_settings() {
  dagchol::Settings settings;
  settings.throws = EIGEN_DAGCHOLESKY_THROWS != 0;
  return settings;
}

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_COMPLAINT_H
