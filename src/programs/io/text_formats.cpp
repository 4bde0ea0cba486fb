// SPDX-License-Identifier: MPL-2.0
#include "programs/io/text_formats.h"

#include <optional>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/text.h"
#include "programs/io/harwell_boeing/harwell_boeing.h"
#include "programs/io/matrix_market/matrix_market.h"
#include "programs/io/octave/octave_text.h"
#include "programs/io/plain/abaqus_matrix.h"
#include "programs/io/plain/plain_columns.h"
#include "programs/io/plain/plain_triplets.h"
#include "programs/io/plain/triplet_columns.h"

namespace dagchol::cli {

StoredMatrix readText(const ByteSource& text, const std::string& name, const Request& request) {
  LineReader lines(text, name);
  const auto isHeader = [](std::string_view line) { return isMatrixMarketBanner(line) || isOctaveKeyword(line); };
  bool hasLine = lines.next(isHeader);
  if (hasLine && isOctaveKeyword(lines.line())) {
    if (std::optional<StoredMatrix> matrix = readOctaveText(lines, request)) return std::move(*matrix);
    hasLine = lines.next(isMatrixMarketBanner);
  }
  if (!request.variable.empty())
    throw FileError(name, "a variable is named, but only MATLAB and NumPy files, and Octave's, have any");
  if (!hasLine) throw FileError(name, "the file is empty, or holds only comments");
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
  if (!request.wantsMatrix() && table.hasKeywords()) {
    throw FileError(name, firstNumber,
                    "Abaqus's loads name their nodes; list the values alone, in the order of the unknowns");
  }
  StoredMatrix matrix = !request.wantsMatrix()                                     ? readPlainColumns(lines, table)
                        : isAbaqusEntry(table) && !namesTriplets(table.headings()) ? readAbaqusMatrix(lines, table)
                                                                                   : readPlainTriplets(lines, table);
  for (const std::string& line : table.linesAbove()) matrix.notes.push_back(quote(line) + " is taken as a heading");
  return matrix;
}

}  // namespace dagchol::cli
