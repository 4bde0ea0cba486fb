// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <Eigen/DagCholesky>
#include <sstream>

#include "stream/checksum.h"

namespace dagchol::test {

/// What the one frame of a small stored solver holds.
inline std::string payloadOf(const std::string& stream) { return stream.substr(16, stream.size() - 36); }

/// A stream whose checksums are right, whatever is in it.
inline std::string framed(const std::string& payload, char version) {
  std::string stream = std::string("DagChol\x1A") + version + std::string(3, '\0');
  std::uint64_t number = 0;
  for (const std::string& frame : {payload, std::string()}) {
    const auto length = static_cast<std::uint32_t>(frame.size());
    const std::uint64_t sum = checksum(frame.data(), length, number++);
    stream.append(reinterpret_cast<const char*>(&length), sizeof length)
        .append(frame)
        .append(reinterpret_cast<const char*>(&sum), sizeof sum);
  }
  return stream;
}

/// Loads any bytes and, if they are accepted, uses what came of them. Returns whether they were.
inline bool loadAndUse(Eigen::DagCholesky<Eigen::SparseMatrix<double>>& solver, const std::string& bytes) {
  std::istringstream stream(bytes);
  solver.options().memoryLimit = 1 << 26;
  try {
    if (solver.load(stream).info() != Eigen::Success) return false;
    solver.options().maxRefinementSteps = 2;
    const Eigen::MatrixXd x = solver.solve(Eigen::MatrixXd::Ones(solver.rows(), 2));
    solver.inverseBlock({0}, {solver.rows() - 1});
    solver.selectedInverse();
    solver.schurComplement();
    solver.nullSpace();
    solver.rawMatrix();
    solver.rankUpdate(Eigen::VectorXd::Ones(solver.rows()).sparseView(), 2).rcond();
  } catch (const std::bad_alloc&) {
    return false;
  } catch (const std::logic_error&) {
    // It has Schur variables, or no triangular form.
  }
  return true;
}

}  // namespace dagchol::test
