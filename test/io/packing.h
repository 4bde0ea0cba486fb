// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <boost/test/unit_test.hpp>
#include <string>
#include <utility>
#include <vector>

namespace dagchol::cli::samples {

using Members = std::vector<std::pair<std::string, std::string>>;

inline std::string pack(const Members& members, int format = ARCHIVE_FORMAT_TAR_USTAR, int filter = ARCHIVE_FILTER_GZIP,
                        const char* options = nullptr) {
  std::string bytes;
  const auto append = [](archive* /*writer*/, void* target, const void* block, std::size_t count) -> la_ssize_t {
    static_cast<std::string*>(target)->append(static_cast<const char*>(block), count);
    return count;
  };
  archive* const writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  archive_write_set_options(writer, options);
  archive_write_set_bytes_in_last_block(writer, 1);
  archive_write_open(writer, &bytes, nullptr, append, nullptr);
  for (const auto& [name, contents] : members) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, contents.size());
    archive_write_header(writer, entry);
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  BOOST_REQUIRE_EQUAL(archive_write_free(writer), ARCHIVE_OK);
  return bytes;
}

inline std::string compress(const std::string& text, int filter, const char* options = nullptr) {
  return pack({{"data", text}}, ARCHIVE_FORMAT_RAW, filter, options);
}

}  // namespace dagchol::cli::samples
