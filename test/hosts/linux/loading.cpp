// SPDX-License-Identifier: MPL-2.0
#include <dlfcn.h>

#include <boost/test/unit_test.hpp>
#include <fstream>

#include "probe.h"

namespace {

std::atomic<int> callsToTheHost{0};

bool isMapped(const std::string& library) {
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find(library) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

// The host has a BLAS and a METIS of its own.
extern "C" void cblas_dgemm() { ++callsToTheHost; }
extern "C" void dpotrf_() { ++callsToTheHost; }
extern "C" void METIS_NodeND() { ++callsToTheHost; }

namespace dagchol::test {

using Eigen::DagKernels, Eigen::DagOrderingMethod;

BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(libraries_are_loaded_privately_at_first_use, *boost::unit_test::disabled()) {
  probe(DagKernels::Simd);
  BOOST_TEST(!isMapped("libopenblas"));
  BOOST_TEST(!isMapped("libmetis"));

  BOOST_TEST(probe(DagKernels::Blas).kernels == "OpenBLAS");
  BOOST_TEST(isMapped("libopenblas"));
  BOOST_TEST(!isMapped("libmetis"));
  BOOST_TEST((probe(DagKernels::Simd, DagOrderingMethod::Metis).ordering == DagOrderingMethod::Metis));
  BOOST_TEST(isMapped("libmetis"));

  BOOST_TEST(dlsym(RTLD_DEFAULT, "cblas_dgemm") == reinterpret_cast<void*>(&cblas_dgemm));
  for (const char* name : {"dgemm_", "openblas_get_config", "METIS_PartGraphKway"}) {
    BOOST_TEST(dlsym(RTLD_DEFAULT, name) == nullptr);
  }
  BOOST_TEST(callsToTheHost.load() == 0);
}

BOOST_AUTO_TEST_CASE(missing_libraries_leave_the_work_to_our_own_code, *boost::unit_test::disabled()) {
  const Probe used = probe(DagKernels::Blas, DagOrderingMethod::Metis);
  BOOST_TEST(used.kernels == probe(DagKernels::Simd).kernels);
  BOOST_TEST((used.ordering == DagOrderingMethod::NestedDissection));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
