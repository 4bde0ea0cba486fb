// SPDX-License-Identifier: MPL-2.0
#include "platform/shared_library.h"

#include <cstdio>
#include <cstdlib>
#include <new>

#ifndef _WIN32
#include <dlfcn.h>
#endif

#include "platform/affinity.h"
#include "platform/win32.h"

namespace dagchol::platform {
namespace {

/// More than any of our libraries takes to map.
constexpr std::size_t kRoomForALibrary = std::size_t{128} << 20;

template <class Open>
void* openFirst(SharedLibrary::Names names, const Open& open) {
  for (const char* name : names) {
    if (void* const handle = *name == '\0' ? nullptr : open(name)) return handle;
  }
  return nullptr;
}

/// The loader does not say why it failed, and a result must not depend on how much memory was free.
void throwIfOutOfRoom() {
  void* const volatile room = std::malloc(kRoomForALibrary);
  if (room == nullptr) throw std::bad_alloc();
  std::free(room);
}

#ifdef _WIN32

void* openLocally(const char* name) {
  // A full path has its folder searched for the libraries that it needs.
  const bool isFullPath = name[1] == ':';
  DWORD mode = 0;
  SetThreadErrorMode(SEM_FAILCRITICALERRORS, &mode);
  void* const handle = LoadLibraryExA(
      name, nullptr, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS | (isFullPath ? LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR : 0));
  SetThreadErrorMode(mode, nullptr);
  return handle;
}
void* openGlobally(const char* name) { return openLocally(name); }
void* openIfLoaded(const char* name) { return GetModuleHandleA(name); }
void* symbolIn(void* handle, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), name));
}

#else

void* openLocally(const char* name) { return dlopen(name, RTLD_NOW | RTLD_LOCAL); }
void* openGlobally(const char* name) { return dlopen(name, RTLD_NOW | RTLD_GLOBAL); }
void* openIfLoaded(const char* name) { return dlopen(name, RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD); }
void* symbolIn(void* handle, const char* name) { return dlsym(handle, name); }

#endif

#ifdef __GLIBC__

void discardOutputOf(void* handle) {
  const auto openStream = reinterpret_cast<decltype(&fopencookie)>(dlsym(handle, "fopencookie"));
  // A stream with no write function discards its output.
  FILE* const discard = openStream == nullptr ? nullptr : openStream(nullptr, "w", cookie_io_functions_t{});
  for (const char* name : {"stdout", "stderr"}) {
    auto* const stream = static_cast<FILE**>(dlsym(handle, name));
    if (stream != nullptr && discard != nullptr) *stream = discard;
  }
}

#endif

}  // namespace

SharedLibrary SharedLibrary::load(Names names) {
  // An OpenMP runtime that comes with the library may bind the thread that loads it.
  const Pinned keepMask(threadCpus());
  void* const handle = openFirst(names, openLocally);
  if (handle == nullptr) throwIfOutOfRoom();
  return SharedLibrary(handle);
}

SharedLibrary SharedLibrary::loadIsolated(Names names, Names prerequisite) {
  SharedLibrary library;
#ifdef __GLIBC__
  // The first library of a link namespace is visible to those that follow.
  Lmid_t space = LM_ID_NEWLM;
  const auto open = [&](const char* name) { return dlmopen(space, name, RTLD_NOW | RTLD_LOCAL); };
  library.m_prerequisite = openFirst(prerequisite, open);
  if (library.m_prerequisite != nullptr) dlinfo(library.m_prerequisite, RTLD_DI_LMID, &space);
  library.m_handle = openFirst(names, open);
  library.m_isolated = library.m_handle != nullptr;
  if (library.m_isolated) {
    discardOutputOf(library.m_handle);
    return library;
  }
  // A process has few namespaces, and may have none left.
  if (library.m_prerequisite != nullptr) dlclose(library.m_prerequisite);
  throwIfOutOfRoom();
#endif
  library.m_prerequisite = openFirst(prerequisite, openGlobally);
  library.m_handle = load(names).m_handle;
  return library;
}

SharedLibrary SharedLibrary::alreadyLoaded(Names names) { return SharedLibrary(openFirst(names, openIfLoaded)); }

SharedLibrary SharedLibrary::process() { return SharedLibrary(openIfLoaded(nullptr)); }

void* SharedLibrary::address(const char* name) const {
  if (m_handle == nullptr) return nullptr;
  void* const own = symbolIn(m_handle, name);
  return own != nullptr || m_prerequisite == nullptr ? own : symbolIn(m_prerequisite, name);
}

}  // namespace dagchol::platform
