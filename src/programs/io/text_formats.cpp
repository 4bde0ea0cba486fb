// SPDX-License-Identifier: MPL-2.0
#include "programs/io/text_formats.h"

#include <optional>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"
#include "programs/io/harwell_boeing/harwell_boeing.h"
#include "programs/io/matrix_market/matrix_market.h"
#include "programs/io/plain/plain_columns.h"
#include "programs/io/plain/plain_triplets.h"

namespace dagchol::cli {

StoredMatrix readText(const ByteSource& text, const std::string& name, const Request& request) {
  if (!request.variable.empty()) throw FileError(name, "a variable is named, but only MATLAB and NumPy files have any");
  LineReader lines(text, name);
  if (!lines.next(isMatrixMarketBanner)) throw FileError(name, "the file is empty, or holds only comments");
  if (isMatrixMarketBanner(lines.line())) return readMatrixMarket(lines);
  if (std::optional<StoredMatrix> matrix = readHarwellBoeing(lines, request)) return std::move(*matrix);

  const std::int64_t firstNumber = lines.number();
  const std::string firstLine = quote(lines.line());
  NumberTable table(lines);
  if (!table.begin()) {
    throw FileError(name, firstNumber,
                    "expected a banner such as '%%MatrixMarket matrix coordinate real symmetric', a Harwell-Boeing "
                    "header or plain numbers, but found " +
                        firstLine);
  }
  StoredMatrix matrix = request.wantsMatrix() ? readPlainTriplets(lines, table) : readPlainColumns(lines, table);
  if (!table.headings().empty()) matrix.notes.push_back(firstLine + " is taken as a heading");
  return matrix;
}

}  // namespace dagchol::cli
