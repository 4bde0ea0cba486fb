// SPDX-License-Identifier: MPL-2.0
#pragma once

// <windows.h> without the macros that break standard C++. It is empty on other systems.
#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#include <windows.h>
#endif
