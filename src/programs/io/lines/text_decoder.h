// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "programs/io/bytes/byte_source.h"

namespace dagchol::cli {

/// Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. Other bytes pass unchanged: what matters in a matrix
/// file is ASCII, so the code page of its comments does not.
class TextDecoder {
 public:
  explicit TextDecoder(ByteSource source);

  /// Appends some more of the text, possibly nothing. False at the end.
  bool appendTo(std::string& text);

 private:
  bool readBlock();
  void detectEncoding();
  unsigned unitAt(std::size_t position) const;

  ByteSource m_source;
  std::string m_pending;
  std::size_t m_unitBytes = 1;
  bool m_bigEndian = false;
  bool m_atEnd = false;
};

}  // namespace dagchol::cli
