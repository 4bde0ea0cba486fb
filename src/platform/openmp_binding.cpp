// SPDX-License-Identifier: MPL-2.0
#include "platform/openmp_binding.h"

#include <algorithm>
#include <cstdlib>
#include <set>

#include "platform/shared_library.h"

namespace dagchol::platform {
namespace {

/// The host's OpenMP runtime, if it has one. The library links none.
struct OpenMp {
  bool findIn(const SharedLibrary& library) {
    return library.find("omp_in_parallel", inParallel) && library.find("omp_get_proc_bind", binding) &&
           library.find("omp_get_num_places", places) && library.find("omp_get_place_num_procs", placeSize) &&
           library.find("omp_get_place_proc_ids", placeCpus);
  }

  int (*inParallel)() = nullptr;
  int (*binding)() = nullptr;
  int (*places)() = nullptr;
  int (*placeSize)(int) = nullptr;
  void (*placeCpus)(int, int*) = nullptr;
};

/// Any question starts LLVM's runtime, so none is asked without a reason.
bool bindingIsAskedFor() {
  const auto names = {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"};
  return std::any_of(names.begin(), names.end(), [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace

CpuList cpusBeforeOpenMpBinding(const CpuList& own) {
  if (own.empty() || !bindingIsAskedFor()) return {};
  OpenMp openMp;
  // A plug-in's runtime is not among the process's symbols.
  if (!openMp.findIn(SharedLibrary::process()) &&
      !openMp.findIn(SharedLibrary::alreadyLoaded({"libgomp.so.1", "libomp.so.5", "libomp.so", "libiomp5.so"}))) {
    return {};
  }
  // LLVM's runtime binds a thread when it first asks.
  const Pinned keepMask(own);
  if (openMp.inParallel() != 0 || openMp.binding() == 0) return {};

  std::set<int> all;
  bool isOnAPlace = false;
  for (int p = 0; p < openMp.places(); ++p) {
    CpuList place(openMp.placeSize(p));
    openMp.placeCpus(p, place.data());
    std::sort(place.begin(), place.end());
    isOnAPlace = isOnAPlace || place == own;
    all.insert(place.begin(), place.end());
  }
  if (!isOnAPlace || all.size() == own.size()) return {};
  return {all.begin(), all.end()};
}

}  // namespace dagchol::platform
