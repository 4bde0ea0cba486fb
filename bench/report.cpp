// SPDX-License-Identifier: MPL-2.0
#include "report.h"

#include <fstream>
#include <iostream>
#include <iterator>
#include <stdexcept>

#include "programs/io/output_file.h"

namespace dagchol::bench {
namespace {

/// Returns whether the page has a place for the key.
bool replaceInPage(const std::string& path, const std::string& key, const std::string& contents) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error(path + " cannot be read");
  std::string text(std::istreambuf_iterator<char>(file), {});
  const std::string opening = "<!-- table " + key + " -->\n";
  const std::size_t marker = text.find(opening);
  if (marker == std::string::npos) return false;
  const std::size_t begin = marker + opening.size();
  const std::size_t end = text.find("<!-- end -->", begin);
  // Without its own end it would swallow the text up to the next table's.
  if (end == std::string::npos || text.find("<!-- table ", begin) < end) {
    throw std::runtime_error(path + ": the table " + key + " has no <!-- end -->");
  }
  cli::writeWholeFile(path, text.replace(begin, end - begin, contents));
  return true;
}

}  // namespace

void Report::publish(const Table& table) const {
  if (table.empty()) return;
  const std::string contents = "\n**" + table.title + "** (" + conditions + ")\n\n" + table.markdown() + "\n";
  std::cout << contents << std::flush;
  if (!page.empty() && !replaceInPage(page, table.key + keySuffix, contents)) {
    std::cerr << "(" << page << " has no place for the table " << table.key << keySuffix << ")\n";
  }
}

}  // namespace dagchol::bench
