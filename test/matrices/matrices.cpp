// SPDX-License-Identifier: MPL-2.0
// Every matrix under the folder that DAGCHOLESKY_MATRICES names, checked against its INDEX.tsv if there is one.
#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "cli/backward_error.h"
#include "io/to_eigen.h"

namespace fs = std::filesystem;
using namespace dagchol::cli;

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
void checkSolves(const Solver& solver, const typename Solver::MatrixType& lower) {
  using Vector = typename Solver::VectorType;
  BOOST_REQUIRE_MESSAGE(solver.info() == Eigen::Success, solver.lastErrorMessage());
  // In the range of A, so that a singular system is consistent.
  const Vector x = Vector::Random(lower.rows());
  const typename Solver::MatrixType strict = lower.template triangularView<Eigen::StrictlyLower>();
  const Vector b =
      lower * x + (Solver::Traits::Hermitian ? Vector(strict.adjoint() * x) : Vector(strict.transpose() * x));
  BOOST_TEST(backwardError(lower, Solver::Traits::Hermitian, Vector(solver.solve(b)), b) <= 1e-14);
}

template <class Solver>
void checkLdlt(const SymmetricMatrix& file, const Reference& reference) {
  const auto lower = toEigen<typename Solver::Scalar>(file);
  Solver solver(lower);
  const auto noted = [&](const char* words) {
    return reference.count("note") > 0 && reference.at("note").find(words) != std::string::npos;
  };
  const bool singular = noted("singular") && !noted("nearly singular");
  if (singular || (solver.info() != Eigen::Success && reference.count("negative_eigenvalues") == 0)) {
    solver.setAllowSingular(true).compute(lower);
  }
  checkSolves(solver, lower);
  if constexpr (Solver::Traits::Hermitian) {
    if (reference.count("negative_eigenvalues") > 0)
      BOOST_TEST(solver.inertia().negative == std::stol(reference.at("negative_eigenvalues")));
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
  checkSolves(solver, lower);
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
