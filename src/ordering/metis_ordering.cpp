// SPDX-License-Identifier: MPL-2.0
#include "ordering/metis_ordering.h"

#include <metis.h>

#include <array>
#include <limits>
#include <new>
#include <numeric>
#include <stdexcept>

#include "platform/fence.h"
#include "platform/shared_library.h"
#include "platform/system_memory.h"

namespace dagchol {
namespace {

/// METIS frees several times the size of its graph, in pieces that the C library keeps. From this many edge ends,
/// that is megabytes, and giving them back takes far less time than the ordering.
constexpr std::size_t kEdgesWorthATrim = 100000;

struct Metis {
  decltype(&METIS_NodeND) nodeOrdering = nullptr;
  platform::Intruder intruder;
};

#ifdef DAGCHOL_METIS_FILES

/// The file that is there at run time may have been built with another idx_t than the header's.
bool hasOurIndexType(const platform::SharedLibrary& library) {
  decltype(&METIS_SetDefaultOptions) setDefaults = nullptr;
  std::array<idx_t, 2 * METIS_NOPTIONS> options{};
  if (!library.find("METIS_SetDefaultOptions", setDefaults)) return false;
  setDefaults(options.data());
  return options[METIS_NOPTIONS - 1] == -1 && options[METIS_NOPTIONS] == 0;
}

#endif

Metis findMetis() {
  Metis found;
#ifdef DAGCHOL_METIS_FILES
  const auto library = platform::SharedLibrary::loadIsolated({DAGCHOL_METIS_FILES}, {DAGCHOL_GKLIB_FILES});
  if (hasOurIndexType(library)) library.find("METIS_NodeND", found.nodeOrdering);
#else
  const auto library = platform::SharedLibrary::process();
  found.nodeOrdering = &METIS_NodeND;
#endif
  // From METIS 5.2, signals, random numbers and memory are in GKlib, a library of its own.
  void* gklib = nullptr;
  library.find("gk_sigtrap", gklib);
  found.intruder = {{reinterpret_cast<void*>(found.nodeOrdering), gklib}, library.isIsolated()};
  return found;
}

const Metis& metis() {
  static const Metis instance = findMetis();
  return instance;
}

Array<Index> callMetis(const Graph& graph) {
  Array<idx_t> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  // METIS divides by zero on an empty graph.
  if (graph.adjacent.empty()) return {order.begin(), order.end()};

  idx_t size = graph.size();
  Array<idx_t> start(graph.start.begin(), graph.start.end());
  Array<idx_t> adjacent(graph.adjacent.begin(), graph.adjacent.end());
  Array<idx_t> weight(graph.weight.begin(), graph.weight.end());
  Array<idx_t> position(size);
  int status = METIS_OK;
  platform::callFenced(metis().intruder, [&] {
    status = metis().nodeOrdering(&size, start.data(), adjacent.data(), weight.empty() ? nullptr : weight.data(),
                                  nullptr, order.data(), position.data());
  });
  // The input is valid, which leaves memory as the only cause.
  if (status != METIS_OK) throw std::bad_alloc();
  return {order.begin(), order.end()};
}

}  // namespace

bool metisCanOrder(const Graph& graph) {
  return graph.start.back() <= std::numeric_limits<idx_t>::max() && metis().nodeOrdering != nullptr;
}

Array<Index> metisOrder(const Graph& graph) {
  if (!metisCanOrder(graph)) throw std::runtime_error("METIS is not installed, or cannot count this graph's edges");
  Array<Index> order = callMetis(graph);
  if (graph.adjacent.size() >= kEdgesWorthATrim) platform::trimHeap();
  return order;
}

}  // namespace dagchol
