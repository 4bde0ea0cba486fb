// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "programs/io/lines/text_decoder.h"

namespace dagchol::cli {

/// The lines of a text, ended by LF, CRLF or CR, and errors that name the current one.
class LineReader {
 public:
  LineReader(ByteSource source, std::string name);

  /// Moves to the next line that is neither blank nor a comment, or to one that `isWanted` accepts. False at the end.
  bool next(bool (*isWanted)(std::string_view) = nullptr);

  /// Calls `recognise`, which may move on by a few lines. If it returns false, the current line is current again.
  bool attempt(const std::function<bool()>& recognise);

  /// The current line without its end, valid until `next`.
  std::string_view line() const { return m_line; }
  std::int64_t number() const { return m_number; }
  const std::string& name() const { return m_name; }

  /// The last comment that `next` passed on its way to the current line, without its sign. It may be empty.
  const std::string& commentAbove() const { return m_comment; }

  /// False for a last line without an end, which may have been cut short.
  bool isTerminated() const { return m_terminator != '\0'; }

  /// These throw `FileError` for the current line unless `word` is a finite number, or a whole one.
  double real(std::string_view word) const;
  std::int64_t integer(std::string_view word, const char* meaning) const;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  bool advance();
  bool refill();

  TextDecoder m_decoder;
  std::string m_name;
  std::string m_text;
  std::size_t m_position = 0;
  std::string_view m_line;
  std::string m_comment;
  std::int64_t m_number = 0;
  char m_terminator = '\0';
  bool m_keepsLines = false;
};

}  // namespace dagchol::cli
