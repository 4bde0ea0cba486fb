// SPDX-License-Identifier: MPL-2.0
#include "programs/io/lines/line_reader.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "programs/io/common/file_error.h"
#include "programs/io/common/read_limits.h"
#include "programs/io/common/text.h"

namespace dagchol::cli {
namespace {

/// What a spreadsheet writes for a formula that has failed. It begins as a comment does.
bool beginsWithFailedCell(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t "));
  for (const char* known : {"#N/A", "#NV", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#WERT!"}) {
    if (cell == known) return true;
  }
  return false;
}

}  // namespace

LineReader::LineReader(ByteSource source, std::string name) : m_decoder(std::move(source)), m_name(std::move(name)) {}

bool LineReader::next(bool (*isWanted)(std::string_view)) {
  m_comment.clear();
  for (std::int64_t skipped = 0; skipped <= kMaxSkippedBytes; skipped += m_line.size() + 1) {
    if (!advance()) return false;
    const std::string_view content = trim(m_line);
    if (content.empty()) continue;
    if ((content[0] != '%' && content[0] != '#') || (isWanted != nullptr && isWanted(content))) return true;
    if (beginsWithFailedCell(content)) fail(quote(content) + " begins with a spreadsheet's error; mend that cell");
    m_comment = content.substr(1);
  }
  fail("comments and blank lines run on beyond the limit of " + std::to_string(kMaxSkippedBytes / kMebibyte) + " MiB");
}

bool LineReader::attempt(const std::function<bool()>& recognise) {
  const std::size_t begin = m_line.data() - m_text.data();
  const std::size_t length = m_line.size();
  const auto place = std::tuple(m_position, m_number, m_terminator, m_comment);
  m_keepsLines = true;
  const bool isRecognised = recognise();
  m_keepsLines = false;
  if (isRecognised) return true;
  std::tie(m_position, m_number, m_terminator, m_comment) = place;
  m_line = std::string_view(m_text).substr(begin, length);
  return false;
}

double LineReader::real(std::string_view word) const {
  const std::optional<double> value = parseReal(word);
  if (!value) fail(explainBadNumber(word));
  return *value;
}

std::int64_t LineReader::integer(std::string_view word, const char* meaning) const {
  const std::optional<std::int64_t> value = parseInteger(word);
  if (value) return *value;
  fail(std::string("expected ") + meaning + ", but " +
       (parseReal(word) ? quote(word) + " is not a whole number within the 64-bit limit" : explainBadNumber(word)));
}

void LineReader::fail(const std::string& cause) const { throw FileError(m_name, m_number, cause); }

bool LineReader::advance() {
  if (m_position == m_text.size() && !refill()) return false;
  if (m_terminator == '\r' && m_text[m_position] == '\n') {
    m_terminator = '\n';
    if (++m_position == m_text.size() && !refill()) return false;
  }
  ++m_number;

  const auto stops = [](char character) { return character == '\n' || character == '\r' || character == '\0'; };
  std::size_t length = 0;
  do {
    const auto begin = m_text.begin() + m_position;
    length = std::find_if(begin + length, m_text.end(), stops) - begin;
    if (length > kMaxLineBytes) {
      fail("the line is longer than the limit of " + std::to_string(kMaxLineBytes / kMebibyte) + " MiB");
    }
  } while (m_position + length == m_text.size() && refill());

  m_line = std::string_view(m_text).substr(m_position, length);
  m_position += length;
  m_terminator = '\0';
  if (m_position < m_text.size()) {
    m_terminator = m_text[m_position++];
    if (m_terminator == '\0') fail("binary data, where text is expected: the file is damaged, or of an unknown format");
  }
  return true;
}

/// Drops the finished lines and adds at least one character. False at the end.
bool LineReader::refill() {
  if (!m_keepsLines) m_text.erase(0, std::exchange(m_position, 0));
  const std::size_t kept = m_text.size();
  while (m_text.size() == kept) {
    if (!m_decoder.appendTo(m_text)) return false;
  }
  return true;
}

}  // namespace dagchol::cli
