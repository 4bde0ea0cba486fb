// SPDX-License-Identifier: MPL-2.0
#include "programs/io/numpy/numpy_file.h"

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"
#include "programs/io/common/variables.h"
#include "programs/io/numpy/numpy_array.h"

namespace dagchol::cli {
namespace {

std::string numpyMemberName(const std::string& file, const std::string& key) {
  return file + " (" + printable(key) + ".npy)";
}

class ScipyReader {
 public:
  ScipyReader(const NumpyMembers& members, const std::string& name)
      : m_members(members), m_name(name), m_data(member("data")), m_values(m_data.values()), m_builder(builder()) {}

  StoredMatrix read() {
    const std::string layout = member("format").text();
    if (layout == "csr" || layout == "csc") {
      m_builder.addCompressed(member("indptr").indices(), member("indices").indices(), m_values, layout == "csr");
    } else if (layout == "coo") {
      addCoordinates();
    } else if (layout == "dia") {
      addDiagonals();
    } else if (layout == "bsr") {
      addBlocks();
    } else {
      throw FileError(m_name, "unknown sparse format " + quote(layout) + ": expected csr, csc, coo, dia or bsr");
    }
    return m_builder.finish();
  }

 private:
  NumpyArray member(const std::string& key) const {
    const auto found = m_members.find(key);
    if (found == m_members.end()) throw FileError(m_name, "the sparse matrix lacks its member " + key + ".npy");
    return {found->second, numpyMemberName(m_name, key)};
  }

  MatrixBuilder builder() const {
    const std::vector<double> shape = member("shape").indices();
    if (shape.size() != 2) throw FileError(m_name, "the sparse array does not have two dimensions");
    return {m_name, shape[0], shape[1], m_values.isComplex};
  }

  void addCoordinates() {
    const std::int64_t count = m_values.size();
    // Both kinds of index may be the rows of one array.
    const bool isJoined = m_members.count("coords") > 0;
    std::vector<double> indices = member(isJoined ? "coords" : "row").indices();
    const std::vector<double> columns = isJoined ? std::vector<double>() : member("col").indices();
    m_builder.require(indices.size() == m_values.real.size() * (isJoined ? 2 : 1) &&
                          (isJoined ? member("coords").isRowMajor() : columns.size() == indices.size()),
                      "the numbers of indices and values differ");
    for (std::int64_t entry = 0; entry < count; ++entry) {
      m_builder.add(indices[entry], isJoined ? indices[count + entry] : columns[entry], m_values[entry]);
    }
  }

  /// Value (k, j) belongs to column j of diagonal k. Zeros pad the diagonals, so none is kept.
  void addDiagonals() {
    const std::vector<double> offsets = member("offsets").indices();
    const std::vector<std::int64_t>& shape = m_data.shape();
    m_builder.require(shape.size() == 2 && shape[0] == static_cast<std::int64_t>(offsets.size()),
                      "the numbers of offsets and diagonals differ");
    for (std::int64_t diagonal = 0; diagonal < shape[0]; ++diagonal) {
      for (std::int64_t column = 0; column < std::min(shape[1], m_builder.columns()); ++column) {
        const double row = static_cast<double>(column) - offsets[diagonal];
        const std::complex<double> value =
            m_values[m_data.isRowMajor() ? diagonal * shape[1] + column : column * shape[0] + diagonal];
        if (row < 0 || row >= static_cast<double>(m_builder.rows()) || value == 0.0) continue;
        m_builder.add(row, static_cast<double>(column), value);
      }
    }
  }

  /// Zeros pad the blocks too.
  void addBlocks() {
    const std::vector<std::int64_t>& shape = m_data.shape();
    m_builder.require(shape.size() == 3 && shape[1] > 0 && shape[2] > 0 && m_builder.rows() % shape[1] == 0 &&
                          m_builder.columns() % shape[2] == 0,
                      "the blocks do not fit the size");
    const std::int64_t height = shape[1];
    const std::int64_t width = shape[2];
    const auto addBlock = [&](double blockRow, double blockColumn, std::int64_t block) {
      for (std::int64_t row = 0; row < height; ++row) {
        for (std::int64_t column = 0; column < width; ++column) {
          const std::complex<double> value = m_values[m_data.isRowMajor() ? (block * height + row) * width + column
                                                                          : (column * height + row) * shape[0] + block];
          if (value == 0.0) continue;
          m_builder.add(blockRow * static_cast<double>(height) + static_cast<double>(row),
                        blockColumn * static_cast<double>(width) + static_cast<double>(column), value);
        }
      }
    };
    m_builder.forEachCompressed(member("indptr").indices(), member("indices").indices(), m_builder.rows() / height,
                                shape[0], addBlock);
  }

  const NumpyMembers& m_members;
  const std::string& m_name;
  NumpyArray m_data;
  ArrayValues m_values;
  MatrixBuilder m_builder;
};

}  // namespace

StoredMatrix readNumpyArchive(const NumpyMembers& members, const std::string& name, const Request& request) {
  const bool isSparse = members.count("format") > 0 || members.count("indptr") > 0;
  if (isSparse && request.variable.empty()) return ScipyReader(members, name).read();

  std::vector<Variable> variables;
  for (const auto& [key, bytes] : members) {
    const NumpyArray array(bytes, numpyMemberName(name, key));
    const std::vector<std::int64_t>& shape = array.shape();
    if (!array.isNumeric() || shape.empty() || shape.size() > 2) continue;
    variables.push_back({key, static_cast<std::uint64_t>(shape[0]),
                         static_cast<std::uint64_t>(shape.size() == 2 ? shape[1] : 1), false});
  }
  const VariableChoice choice = chooseVariable(variables, name, request);
  StoredMatrix matrix = readNumpyDense(members.at(choice.name), numpyMemberName(name, choice.name));
  matrix.addNote(choice.note);
  return matrix;
}

StoredMatrix readNumpyDense(std::string_view bytes, const std::string& name) {
  const NumpyArray array(bytes, name);
  const ArrayValues values = array.values();
  const std::vector<std::int64_t>& shape = array.shape();
  if (shape.empty() || shape.size() > 2) {
    throw FileError(name, "the array has " + std::to_string(shape.size()) + " dimensions, not one or two");
  }
  MatrixBuilder builder(name, static_cast<double>(shape[0]), shape.size() == 2 ? static_cast<double>(shape[1]) : 1,
                        values.isComplex);
  builder.addDense(values, array.isRowMajor());
  return builder.finish();
}

}  // namespace dagchol::cli
