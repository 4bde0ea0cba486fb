// SPDX-License-Identifier: MPL-2.0
#pragma once
#ifndef TUNE
#define TUNE(name, value) (value)
#endif
