// SPDX-License-Identifier: MPL-2.0
#include "contenders/modules.h"

#include <dlfcn.h>

#include <stdexcept>

namespace dagchol::bench {
namespace {

MakeContender loadModule(const char* path, const char* entry) {
  if (*path == '\0') return nullptr;
  void* module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  void* make = module == nullptr ? nullptr : dlsym(module, entry);
  if (make == nullptr) throw std::runtime_error(dlerror());
  return reinterpret_cast<MakeContender>(make);
}

}  // namespace

MakeContender catamariModule() { return loadModule(DAGCHOL_CATAMARI_MODULE, "makeCatamariContender"); }

MakeContender pardisoModule() { return loadModule(DAGCHOL_PARDISO_MODULE, "makePardisoContender"); }

MakeContender revisionModule() { return loadModule(DAGCHOL_REVISION_MODULE, "makeDagContender"); }

const char* revisionName() { return DAGCHOL_REVISION_NAME; }

}  // namespace dagchol::bench
