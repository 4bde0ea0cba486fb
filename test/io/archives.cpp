// SPDX-License-Identifier: MPL-2.0
#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <string>
#include <utility>
#include <vector>

#include "packing.h"
#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;

namespace {

const std::string kLoad = "%%MatrixMarket matrix array real general\n3 1\n1\n2\n3\n";

}  // namespace

BOOST_AUTO_TEST_SUITE(files)
BOOST_AUTO_TEST_SUITE(archives)

BOOST_AUTO_TEST_CASE(every_compression_is_undone_and_its_truncation_noticed) {
  for (const int filter : {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_ZSTD}) {
    const std::string bytes = compress(kClean, filter);
    BOOST_CHECK(isTheSample(parse(bytes)));
    BOOST_CHECK(isRefused(bytes.substr(0, bytes.size() - 12), {"damaged or truncated"}));
  }
}

BOOST_AUTO_TEST_CASE(a_changed_digit_fails_the_gzip_checksum) {
  const std::string stored = compress(kClean, ARCHIVE_FILTER_GZIP, "compression-level=0");
  BOOST_CHECK(isRefused(replaced(stored, "2 2 50", "2 2 51"), {"checksum"}));
}

BOOST_AUTO_TEST_CASE(joined_gzip_streams_are_one_text) {
  BOOST_CHECK(isTheSample(
      parse(compress(kClean.substr(0, 60), ARCHIVE_FILTER_GZIP) + compress(kClean.substr(60), ARCHIVE_FILTER_GZIP))));
}

BOOST_AUTO_TEST_CASE(a_collection_archive_gives_its_matrix_and_right_hand_side_in_any_order) {
  Members members = {{"beam/beam.mtx", kClean},
                     {"beam/beam_M.mtx", kSymmetric + "1 1 1\n1 1 7\n"},
                     {"beam/beam_b.mtx", kLoad},
                     {"beam/beam_coord.mtx", "not a matrix"}};
  do {
    const std::string bytes = pack(members);
    BOOST_CHECK(isTheSample(parse(bytes)));
    BOOST_CHECK((readDenseMatrix(sourceOf(bytes), "sample", 3).values == std::vector<double>{1, 2, 3}));
  } while (std::next_permutation(members.begin(), members.end()));
}

BOOST_AUTO_TEST_CASE(the_matrix_never_stands_in_for_a_missing_right_hand_side) {
  const std::string bytes = pack({{"beam/beam.mtx", kClean}});
  BOOST_CHECK(failsWith([&] { readDenseMatrix(sourceOf(bytes), "sample", 3); }, {"NAME/NAME_b.mtx"}));
}

BOOST_AUTO_TEST_CASE(another_archive_must_hold_exactly_one_matrix_file) {
  const Members members = {{"README.txt", "text"}, {"._k.mtx", "attributes"}, {"k.MTX", kClean}};
  BOOST_CHECK(isTheSample(parse(pack(members))));
  BOOST_CHECK(isTheSample(parse(pack(members, ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE))));
  BOOST_CHECK(isRefused(pack({{"README.txt", "text"}}), {"no matrix file"}));
  BOOST_CHECK(isRefused(pack({{"k.mtx", kClean}, {"m.mtx", kClean}}), {"several", "'k.mtx' and 'm.mtx'"}));
  BOOST_CHECK(isRefused(pack({{"k.mtx", kSymmetric + "1 1 1\n1 1 x\n"}}), {"sample (k.mtx): line 3:"}));
}

BOOST_AUTO_TEST_CASE(an_archive_that_expands_without_end_is_refused) {
  const std::string start = pack({{"k/k.mtx", kClean}}, ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_ZSTD);
  const std::string zeros = compress(std::string(1 << 20, '\0'), ARCHIVE_FILTER_ZSTD);
  const ByteSource endless = [&, isFirst = true](char* buffer, std::size_t capacity) mutable {
    return (std::exchange(isFirst, false) ? start : zeros).copy(buffer, capacity);
  };
  BOOST_CHECK(failsWith([&] { readSymmetricMatrix(endless, "sample"); }, {"limit of 256 MiB plus 200 times"}));
}

BOOST_AUTO_TEST_CASE(an_archive_of_too_many_members_is_refused) {
  BOOST_CHECK(isRefused(pack(Members(10001, {"empty", ""})), {"limit of 10000"}));
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
