// SPDX-License-Identifier: MPL-2.0
// Every matrix under the folder that DAGCHOLESKY_MATRICES names, checked against its INDEX.tsv if there is one.
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "programs/io/to_eigen.h"
#include "support/structures.h"
#include "support/wide.h"

namespace fs = std::filesystem;
using namespace dagchol::cli;

using dagchol::test::Dense, dagchol::test::Random, dagchol::test::randomUnits, dagchol::test::rowWiseError;

namespace {

using Reference = std::map<std::string, std::string>;

std::vector<std::string> fieldsOf(const std::string& line) {
  std::vector<std::string> fields;
  std::istringstream stream(line);
  for (std::string field; std::getline(stream, field, '\t');) fields.push_back(field);
  return fields;
}

/// By file. A value of "-" is left out.
std::map<std::string, Reference> readIndex(const fs::path& folder) {
  std::ifstream file(folder / "INDEX.tsv");
  std::string line;
  std::getline(file, line);
  const std::vector<std::string> headings = fieldsOf(line);
  std::map<std::string, Reference> index;
  while (std::getline(file, line)) {
    const std::vector<std::string> fields = fieldsOf(line);
    for (std::size_t k = 1; k < std::min(fields.size(), headings.size()); ++k) {
      if (fields[k] != "-") index[fields[0]][headings[k]] = fields[k];
    }
  }
  return index;
}

template <class Solver>
void checkSolves(const Solver& solver, const typename Solver::MatrixType& lower, const Eigen::VectorXd& units,
                 double bound) {
  using Sparse = typename Solver::MatrixType;
  using Scalar = typename Solver::Scalar;
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  const Sparse strict = lower.template triangularView<Eigen::StrictlyLower>();
  const Sparse whole = lower + (Solver::Traits::Hermitian ? Sparse(strict.adjoint()) : Sparse(strict.transpose()));
  // In the range of A, so that a singular system is consistent.
  const Dense<Scalar> b = whole * (Random(1).dense<Scalar>(lower.rows(), 1).array() / units.array()).matrix();
  BOOST_TEST(rowWiseError<Scalar>(whole, solver.solve(b), b) <= bound);
}

template <class Solver>
void checkLdlt(const SymmetricMatrix& file, const Reference& reference) {
  const std::string note = reference.count("note") > 0 ? reference.at("note") : "";
  const bool singular = note.find("singular") != std::string::npos;
  const bool listed = reference.count("negative_eigenvalues") > 0;
  Random random(2);
  for (const Eigen::VectorXd& units : {Eigen::VectorXd::Ones(file.size).eval(), randomUnits(file.size, random)}) {
    BOOST_TEST_CONTEXT((units.isOnes() ? "as it is" : "in random units")) {
      const auto scale = units.cast<typename Solver::Scalar>().eval();
      const typename Solver::MatrixType lower =
          scale.asDiagonal() * toEigen<typename Solver::Scalar>(file) * scale.asDiagonal();
      Solver solver(lower);
      const bool suspected = solver.info() != Eigen::Success || solver.statistics().doubtfulPivots > 0;
      if (listed) BOOST_TEST(!suspected);
      if (singular && note.find("numerically") == std::string::npos) BOOST_TEST(suspected);
      if (suspected && !listed) solver.setAllowSingular(true).compute(lower);
      // The rows of the free unknowns take all that rounding has made inconsistent, and definite solves are not
      // refined.
      const bool refined = !suspected && (solver.vectorD().real().array() < 0).any();
      checkSolves(solver, lower, units, refined ? 1e-14 : suspected ? 1e-10 : 1e-12);
      if constexpr (Solver::Traits::Hermitian) {
        if (listed) BOOST_TEST(solver.inertia().negative == std::stol(reference.at("negative_eigenvalues")));
      }
    }
  }
}

void checkFile(const SymmetricMatrix& file, const Reference& reference) {
  using Complex = Eigen::SparseMatrix<std::complex<double>>;
  if (!file.isHermitian) return checkLdlt<Eigen::DagNonHermitianLDLT<Complex>>(file, reference);
  if (file.isComplex) return checkLdlt<Eigen::DagLDLT<Complex>>(file, reference);
  checkLdlt<Eigen::DagLDLT<Eigen::SparseMatrix<double>>>(file, reference);
  if (reference.count("log_determinant") == 0) return;
  const auto lower = toEigen<double>(file);
  const Eigen::DagLLT<Eigen::SparseMatrix<double>> solver(lower);
  checkSolves(solver, lower, Eigen::VectorXd::Ones(file.size), 1e-12);
  // The logarithms of the pivots may nearly cancel, so the error is measured against their number too.
  const double expected = std::stod(reference.at("log_determinant"));
  BOOST_TEST(std::abs(solver.logDeterminant() - expected) <=
             1e-8 * (std::abs(expected) + static_cast<double>(file.size)));
}

boost::test_tools::assertion_result folderIsNamed(boost::unit_test::test_unit_id /*test*/) {
  return std::getenv("DAGCHOLESKY_MATRICES") != nullptr;
}

}  // namespace

BOOST_AUTO_TEST_CASE(trefethens_matrix_is_ordered_as_well_as_in_the_ma87_paper) {
  constexpr int kSize = 20'000;
  std::vector<Eigen::Triplet<double>> entries;
  for (int col = 0; col < kSize; ++col) {
    for (int apart = 0; col + apart < kSize; apart = std::max(1, 2 * apart)) entries.emplace_back(col + apart, col, 1);
  }
  Eigen::SparseMatrix<double> pattern(kSize, kSize);
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::DagLLT<Eigen::SparseMatrix<double>> solver;
  solver.analyzePattern(pattern);
  BOOST_TEST(static_cast<double>(solver.statistics().factorNonZeros) <= 1.05 * 90.7e6);
  BOOST_TEST(solver.statistics().flops <= 1.05 * 652e9);
}

BOOST_AUTO_TEST_CASE(every_matrix_is_solved, *boost::unit_test::precondition(folderIsNamed)) {
  const fs::path folder = std::getenv("DAGCHOLESKY_MATRICES");
  std::map<std::string, Reference> index = readIndex(folder);
  int solved = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file() || entry.path().filename() == "INDEX.tsv") continue;
    const std::string name = entry.path().lexically_relative(folder).generic_string();
    BOOST_TEST_CONTEXT(name) {
      try {
        checkFile(readSymmetricMatrix(entry.path()), index[name]);
        ++solved;
      } catch (const FileError& error) {
        // The folder may hold files that are no symmetric matrices, but not with reference values.
        BOOST_TEST(index[name].count("n") == 0, error.what());
      }
    }
  }
  BOOST_TEST(solved > 0);
}
