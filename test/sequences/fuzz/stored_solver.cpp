// SPDX-License-Identifier: MPL-2.0
// The input is tried as a whole stream, and as the contents of a frame whose checksum is right.
#include "support/stored_stream.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  Eigen::DagCholesky<Eigen::SparseMatrix<double>> solver;
  solver.setMode(size > 1 && data[1] == 0 ? Eigen::SimplicialCholeskyLLT : Eigen::SimplicialCholeskyLDLT);
  dagchol::test::loadAndUse(solver, bytes);
  for (const char version : {1, 2, 3}) dagchol::test::loadAndUse(solver, dagchol::test::framed(bytes, version));
  return 0;
}
