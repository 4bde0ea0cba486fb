// SPDX-License-Identifier: MPL-2.0
#include "platform/imports.h"

#if defined(__linux__) && defined(__LP64__)

#include <dlfcn.h>
#include <elf.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>
#include <new>

namespace dagchol::platform {
namespace {

char* pageOf(void* address) {
  return static_cast<char*>(address) - reinterpret_cast<std::uintptr_t>(address) % sysconf(_SC_PAGESIZE);
}

/// An ELF file as the loader has mapped it.
class LoadedObject {
 public:
  explicit LoadedObject(void* start) {
    const auto& header = *static_cast<const Elf64_Ehdr*>(start);
    m_origin = static_cast<char*>(start);
    const auto* const segments = reinterpret_cast<const Elf64_Phdr*>(m_origin + header.e_phoff);
    for (int k = 0; k < header.e_phnum; ++k) {
      const Elf64_Phdr& segment = segments[k];
      if (segment.p_type == PT_LOAD && segment.p_offset == 0) m_origin = static_cast<char*>(start) - segment.p_vaddr;
      if (segment.p_type == PT_DYNAMIC) m_dynamic = segment.p_vaddr;
      if (segment.p_type == PT_GNU_RELRO) m_protected = segment;
    }
  }

  /// Visits each place where the loader has put the address of the imported symbol `name`.
  template <class Visit>
  void forEachSlot(const char* name, const Visit& visit) const {
    if (m_dynamic == 0) return;
    const auto* const symbols = table<Elf64_Sym>(DT_SYMTAB);
    const auto* const names = table<char>(DT_STRTAB);
    for (const auto& [tableTag, sizeTag] : {std::pair(DT_JMPREL, DT_PLTRELSZ), std::pair(DT_RELA, DT_RELASZ)}) {
      const std::size_t count = entry(sizeTag) / sizeof(Elf64_Rela);
      const auto* const relocations = table<Elf64_Rela>(tableTag);
      for (std::size_t k = 0; k < count; ++k) {
        const Elf64_Sym& symbol = symbols[ELF64_R_SYM(relocations[k].r_info)];
        if (symbol.st_shndx != SHN_UNDEF || std::strcmp(names + symbol.st_name, name) != 0) continue;
        visit(reinterpret_cast<void**>(m_origin + relocations[k].r_offset));
      }
    }
  }

  /// The loader protects the whole pages of one segment once it has filled them.
  bool isReadOnly(void* address) const {
    char* const first = m_origin + m_protected.p_vaddr;
    return pageOf(first) <= pageOf(address) && pageOf(address) < pageOf(first + m_protected.p_memsz);
  }

 private:
  std::uintptr_t entry(int tag) const {
    for (auto* item = reinterpret_cast<const Elf64_Dyn*>(m_origin + m_dynamic); item->d_tag != DT_NULL; ++item) {
      if (item->d_tag == tag) return item->d_un.d_val;
    }
    return 0;
  }

  /// glibc turns these entries into addresses, and musl leaves them relative to the origin.
  template <class T>
  const T* table(int tag) const {
    const std::uintptr_t value = entry(tag);
    const auto origin = reinterpret_cast<std::uintptr_t>(m_origin);
    return reinterpret_cast<const T*>(m_origin + (value >= origin ? value - origin : value));
  }

  char* m_origin;
  Elf64_Addr m_dynamic = 0;
  Elf64_Phdr m_protected{};
};

}  // namespace

bool RedirectedImports::redirectTo(const void* code, const char* name, void* replacement) {
  Dl_info place{};
  if (code == nullptr || dladdr(code, &place) == 0 || place.dli_fbase == nullptr) return false;
  const LoadedObject object(place.dli_fbase);
  const std::size_t slotsBefore = m_slots.size();
  object.forEachSlot(name, [&](void** slot) {
    const bool readOnly = object.isReadOnly(slot);
    m_slots.reserve(m_slots.size() + 1);
    if (readOnly && mprotect(pageOf(slot), 1, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
    m_slots.push_back({slot, __atomic_exchange_n(slot, replacement, __ATOMIC_SEQ_CST), readOnly});
  });
  return m_slots.size() > slotsBefore;
}

RedirectedImports::~RedirectedImports() {
  for (auto slot = m_slots.rbegin(); slot != m_slots.rend(); ++slot) {
    __atomic_store_n(slot->address, slot->before, __ATOMIC_SEQ_CST);
  }
  for (const Slot& slot : m_slots) {
    if (slot.wasReadOnly) mprotect(pageOf(slot.address), 1, PROT_READ);
  }
}

}  // namespace dagchol::platform

#else

namespace dagchol::platform {

bool RedirectedImports::redirectTo(const void* /*code*/, const char* /*name*/, void* /*replacement*/) { return false; }
RedirectedImports::~RedirectedImports() = default;

}  // namespace dagchol::platform

#endif
