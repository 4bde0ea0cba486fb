// SPDX-License-Identifier: MPL-2.0
#ifndef _WIN32
#include "programs/io/output_file.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/test/unit_test.hpp>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <string>

#include "samples.h"

using namespace dagchol::cli;
using namespace dagchol::cli::samples;
namespace fs = std::filesystem;

BOOST_AUTO_TEST_SUITE(files)
BOOST_FIXTURE_TEST_SUITE(output, ScratchFolder)

BOOST_AUTO_TEST_CASE(a_replaced_file_keeps_its_permissions) {
  const fs::perms permissions = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_write;
  fs::permissions(create("x", "older and longer"), permissions);
  writeWholeFile(path("x"), "new");
  BOOST_CHECK_EQUAL(contentsOf(path("x")), "new");
  BOOST_CHECK(fs::status(path("x")).permissions() == permissions);
  BOOST_CHECK_EQUAL(fileCount(), 1);
}

BOOST_AUTO_TEST_CASE(a_link_is_followed_even_when_its_target_is_missing) {
  fs::create_symlink("target", path("link"));
  for (const char* contents : {"first", "second"}) {
    writeWholeFile(path("link"), contents);
    BOOST_CHECK(fs::is_symlink(path("link")));
    BOOST_CHECK_EQUAL(contentsOf(path("target")), contents);
  }
}

BOOST_AUTO_TEST_CASE(a_failed_write_leaves_the_old_file_and_nothing_else) {
  const std::string file = create("x", "old");
  rlimit original{};
  getrlimit(RLIMIT_FSIZE, &original);
  const rlimit small{100, original.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const auto result = failsWith([&] { writeWholeFile(file, std::string(1000, 'x')); }, {"cannot write"});
  setrlimit(RLIMIT_FSIZE, &original);
  std::signal(SIGXFSZ, handler);

  BOOST_CHECK(result);
  BOOST_CHECK_EQUAL(contentsOf(file), "old");
  BOOST_CHECK_EQUAL(fileCount(), 1);
}

BOOST_AUTO_TEST_CASE(a_pipe_is_written_to_and_not_replaced) {
  BOOST_REQUIRE_EQUAL(mkfifo(path("pipe").c_str(), 0600), 0);
  const int reader = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  writeWholeFile(path("pipe"), "data");
  std::string received(4, ' ');
  BOOST_CHECK_EQUAL(read(reader, received.data(), received.size()), 4);
  close(reader);
  BOOST_CHECK_EQUAL(received, "data");
  BOOST_CHECK(fs::is_fifo(path("pipe")));
}

BOOST_AUTO_TEST_CASE(redirected_standard_output_keeps_what_it_holds) {
  const int log = open(create("log", "before ").c_str(), O_WRONLY | O_APPEND);
  std::fflush(stdout);
  const int original = dup(STDOUT_FILENO);
  dup2(log, STDOUT_FILENO);
  writeWholeFile("/dev/stdout", "one ");
  writeWholeFile("-", "two");
  dup2(original, STDOUT_FILENO);
  close(original);
  close(log);
  BOOST_CHECK_EQUAL(contentsOf(path("log")), "before one two");
}

BOOST_AUTO_TEST_CASE(the_early_check_finds_bad_paths_and_creates_nothing) {
  checkWritable(path("new"));
  BOOST_CHECK_EQUAL(fileCount(), 0);
  fs::create_symlink("loop", path("loop"));
  for (const std::string& bad :
       {path("missing/x"), path("."), create("file", "") + "/x", path("loop"), std::string()}) {
    BOOST_CHECK(failsWith([&] { checkWritable(bad); }, {bad + ": cannot write"}));
  }
}

BOOST_FIXTURE_TEST_CASE(a_writer_that_fails_half_way_leaves_the_old_file, ScratchFolder) {
  const std::string file = create("factor", "old");
  const auto giveUp = [](std::ostream& stream) {
    stream << "new";
    throw std::length_error("half way");
  };
  BOOST_CHECK_THROW(streamWholeFile(file, giveUp), std::length_error);
  BOOST_CHECK_THROW(streamWholeFile(file, [](std::ostream& stream) { (stream << "new").setstate(std::ios::failbit); }),
                    FileError);
  BOOST_CHECK(contentsOf(file) == "old" && fileCount() == 1);
  streamWholeFile(file, [](std::ostream& stream) { (stream << "in ").put('2') << " pieces"; });
  BOOST_CHECK_EQUAL(contentsOf(file), "in 2 pieces");
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()

#endif
