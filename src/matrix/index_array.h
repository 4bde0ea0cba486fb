// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "Eigen/src/DagCholesky/Engine.h"

namespace dagchol {

/// Calls visit(T()) with the signed integer type that has `bytes` bytes.
template <class Visit>
auto withIndexType(int bytes, const Visit& visit) {
  if (bytes == 4) return visit(std::int32_t());
  if (bytes == 8) return visit(std::int64_t());
  return visit(std::int16_t());
}

inline std::int64_t read(IndexArray array, std::int64_t k) {
  return withIndexType(array.bytes,
                       [&](auto type) -> std::int64_t { return static_cast<decltype(type)*>(array.data)[k]; });
}

inline void write(IndexArray array, std::int64_t k, std::int64_t value) {
  withIndexType(array.bytes,
                [&](auto type) { static_cast<decltype(type)*>(array.data)[k] = static_cast<decltype(type)>(value); });
}

}  // namespace dagchol
