// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstddef>

namespace dagchol::platform {

/// The machine's memory, in bytes. Infinity if the system does not say.
double physicalMemory();

/// Whether the system is of a kind that gives huge pages on request.
bool hasHugePages();

/// Asks for huge pages in a range that starts on a page, where the system gives them on request.
void requestHugePages(void* data, std::size_t bytes);

/// On such a system, faults in whole pages without changing what they hold. Linux before 5.14 does nothing.
void populatePages(void* data, std::size_t bytes);

/// On such a system, frees the memory behind whole pages. They read as zero afterwards.
void discardPages(void* data, std::size_t bytes);

/// Gives the heap's free pages back to the system, where the C library would keep them.
void trimHeap();

}  // namespace dagchol::platform
