// SPDX-License-Identifier: MPL-2.0
#include "programs/io/common/variables.h"

#include <algorithm>
#include <iterator>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

using Variables = std::vector<Variable>;

template <class Test>
Variables thoseThat(const Variables& variables, Test test) {
  Variables result;
  std::copy_if(variables.begin(), variables.end(), std::back_inserter(result), test);
  return result;
}

/// Narrows `variables` to those that pass `test`, if any do.
template <class Test>
void prefer(Variables& variables, Test test) {
  if (std::any_of(variables.begin(), variables.end(), test)) variables = thoseThat(variables, test);
}

std::string listOf(const Variables& variables) {
  constexpr std::size_t kListed = 10;
  std::string list = variables.empty() ? "no numeric matrix" : "";
  for (std::size_t index = 0; index < std::min(variables.size(), kListed); ++index) {
    const Variable& variable = variables[index];
    list += (index > 0 ? ", " : "") + quote(variable.name) + " (" + std::to_string(variable.rows) + " x " +
            std::to_string(variable.columns) + ")";
  }
  return variables.size() > kListed ? list + " and more" : list;
}

Variables possibleMatrices(const Variables& variables) {
  // The matrix of a collection's file is meant even if it does not fit, and the reason is then the better message.
  Variables fitting = thoseThat(variables, [](const Variable& variable) { return variable.name == "Problem.A"; });
  if (!fitting.empty()) return fitting;
  fitting = thoseThat(variables, [](const Variable& variable) { return variable.rows == variable.columns; });
  prefer(fitting, [](const Variable& variable) { return variable.name == "A"; });
  prefer(fitting, [](const Variable& variable) { return variable.isSparse; });
  prefer(fitting, [](const Variable& variable) { return variable.rows > 1; });
  // A scalar beside a rectangular matrix is not the matrix.
  if (variables.size() > 1 && !fitting.empty() && fitting[0].rows == 1 && fitting[0].name != "A") fitting.clear();
  return fitting;
}

Variables possibleRightHandSides(const Variables& variables, std::uint64_t rows) {
  Variables fitting = thoseThat(
      variables, [](const Variable& variable) { return variable.name == "Problem.b" || variable.name == "b"; });
  if (!fitting.empty()) return fitting;
  // Neither the matrix nor the coordinates of a collection's file stand in for a missing right-hand side.
  return thoseThat(variables, [rows](const Variable& variable) {
    return variable.name.rfind("Problem.", 0) != 0 && variable.rows != variable.columns &&
           (variable.rows == rows || (variable.rows == 1 && variable.columns == rows));
  });
}

}  // namespace

VariableChoice chooseVariable(const Variables& variables, const std::string& file, const Request& request) {
  if (!request.variable.empty()) {
    const auto isNamed = [&](const Variable& variable) { return variable.name == request.variable; };
    if (std::any_of(variables.begin(), variables.end(), isNamed)) return {request.variable, ""};
    throw FileError(file, "there is no matrix " + quote(request.variable) + "; the file holds " + listOf(variables));
  }
  const bool isMatrix = request.wantsMatrix();
  if (variables.size() == 1 && (isMatrix || !variables[0].isSparse)) return {variables[0].name, ""};

  const std::string role = isMatrix ? "matrix" : "right-hand side";
  const Variables fitting =
      isMatrix ? possibleMatrices(variables) : possibleRightHandSides(variables, *request.rightHandSideRows);
  if (fitting.empty()) {
    throw FileError(file, "no variable can be the " + role + "; the file holds " + listOf(variables));
  }
  if (fitting.size() > 1) {
    throw FileError(file, "the " + role + " is ambiguous: it may be any of " + listOf(fitting) + "; name one with " +
                              (isMatrix ? "--variable" : "--rhs-variable"));
  }
  const std::string& name = fitting[0].name;
  return {name, name.rfind("Problem.", 0) == 0 ? "" : "the variable " + quote(name) + " is taken as the " + role};
}

}  // namespace dagchol::cli
