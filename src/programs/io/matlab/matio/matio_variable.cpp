// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matlab/matio/matio_variable.h"

#include <matio.h>

#include <algorithm>
#include <memory>
#include <optional>

#include "programs/io/bytes/binary_numbers.h"
#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

using OwnedVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports some faults only through its log, which has no place for a context.
std::string matioComplaint;

/// Calls `visit(name, matrix)` if `variable` is a numeric matrix, or for each such field if it is one structure.
template <class Visit>
void forEachMatrix(matvar_t* variable, const std::string& name, const Visit& visit) {
  if (variable == nullptr || variable->rank != 2 || variable->dims == nullptr) return;
  if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64) return visit(name, *variable);
  if (variable->class_type != MAT_C_STRUCT || variable->dims[0] != 1 || variable->dims[1] != 1) return;
  char* const* const fields = Mat_VarGetStructFieldnames(variable);
  for (unsigned field = 0; fields != nullptr && field < Mat_VarGetNumberOfFields(variable); ++field) {
    forEachMatrix(Mat_VarGetStructFieldByIndex(variable, field, 0), name + "." + fields[field], visit);
  }
}

std::vector<Variable> listVariables(mat_t* file) {
  std::vector<Variable> variables;
  while (const OwnedVariable variable{Mat_VarReadNextInfo(file), Mat_VarFree}) {
    // The nameless variable holds MATLAB's own records.
    if (variable->name == nullptr || variable->name[0] == '\0') continue;
    forEachMatrix(variable.get(), variable->name, [&](const std::string& name, const matvar_t& matrix) {
      variables.push_back({name, matrix.dims[0], matrix.dims[1], matrix.class_type == MAT_C_SPARSE});
    });
  }
  return variables;
}

std::vector<double> decodeMatio(const void* data, std::size_t count, matio_types type) {
  const auto isAmong = [type](std::initializer_list<matio_types> types) {
    return std::find(types.begin(), types.end(), type) != types.end();
  };
  NumberType number{NumberType::Unsigned, Mat_SizeOf(type), ByteOrder::Native};
  if (isAmong({MAT_T_INT8, MAT_T_INT16, MAT_T_INT32, MAT_T_INT64})) number.kind = NumberType::Signed;
  if (isAmong({MAT_T_SINGLE, MAT_T_DOUBLE})) number.kind = NumberType::Float;
  if (data == nullptr || !number.isSupported()) return {};
  return decodeNumbers({static_cast<const char*>(data), count * number.bytes}, number);
}

void copyArrays(const matvar_t& matrix, MatioVariable& result) {
  result.shape = {static_cast<double>(matrix.dims[0]), static_cast<double>(matrix.dims[1])};
  const void* data = matrix.data;
  std::size_t count = matrix.dims[0] * matrix.dims[1];
  if (matrix.class_type == MAT_C_SPARSE && data != nullptr) {
    const auto& sparse = *static_cast<const mat_sparse_t*>(data);
    result.pointers = decodeMatio(sparse.jc, sparse.njc, MAT_T_UINT32);
    result.indices = decodeMatio(sparse.ir, sparse.nir, MAT_T_UINT32);
    data = sparse.data;
    count = sparse.ndata;
  }
  result.values.isComplex = matrix.isComplex != 0 && data != nullptr;
  if (result.values.isComplex) {
    const auto& parts = *static_cast<const mat_complex_split_t*>(data);
    result.values.imaginary = decodeMatio(parts.Im, count, matrix.data_type);
    data = parts.Re;
  }
  result.values.real = decodeMatio(data, count, matrix.data_type);
}

}  // namespace

MatioVariable readMatioVariable(const std::string& path, const std::string& name, const Request& request,
                                std::int64_t mostBytes) {
  // The message is const in some versions of matio.
  Mat_LogInitFunc("", [](int level, auto* message) {
    if (level < (MATIO_LOG_LEVEL_WARNING) && matioComplaint.empty()) matioComplaint = message;
  });
  const auto damaged = [&] {
    return FileError(name, "the MATLAB file is damaged or truncated" +
                               (matioComplaint.empty() ? "" : " (matio says " + quote(matioComplaint) + ")"));
  };
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!file) throw damaged();
  const std::vector<Variable> variables = listVariables(file.get());
  if (variables.empty() && !matioComplaint.empty()) throw damaged();

  MatioVariable result;
  result.choice = chooseVariable(variables, name, request);
  const std::string& chosen = result.choice.name;
  for (const Variable& variable : variables) {
    const double values =
        static_cast<double>(variable.columns) * static_cast<double>(variable.isSparse ? 1 : variable.rows);
    if (variable.name == chosen && values * sizeof(double) > static_cast<double>(mostBytes)) {
      throw FileError(name, beyondExpansionLimit());
    }
  }

  // A complaint so far may be about a variable that is not wanted.
  matioComplaint.clear();
  const std::string outermost = chosen.substr(0, chosen.find('.'));
  const OwnedVariable variable(Mat_VarRead(file.get(), outermost.c_str()), Mat_VarFree);
  forEachMatrix(variable.get(), outermost, [&](const std::string& found, const matvar_t& matrix) {
    if (found == chosen) copyArrays(matrix, result);
  });
  if (result.shape.empty() || !matioComplaint.empty()) throw damaged();
  return result;
}

}  // namespace dagchol::cli
