// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>

namespace dagchol::platform {

/// The machine's memory, in bytes. Infinity if the system does not say.
double physicalMemory();

/// Whether the system is of a kind that gives huge pages on request.
bool hasHugePages();

/// On such a system, maps fresh memory that is to be on huge pages. It starts on a multiple of `alignment`, and as high
/// as it can. Null on other systems, and if there is no more. Both numbers are whole small pages.
void* mapHugePages(std::size_t bytes, std::size_t alignment);

/// Unmaps any whole small pages of that memory. Returns false if the system refuses to split a mapping.
bool unmapPages(void* data, std::size_t bytes);

/// On such a system, faults in whole pages without changing what they hold. Linux before 5.14 does nothing.
void populatePages(void* data, std::size_t bytes);

/// Gives the heap's free pages back to the system, where the C library would keep them.
void trimHeap();

}  // namespace dagchol::platform
