# SPDX-License-Identifier: MPL-2.0
# check.sh builds these itself. The target only gives clang-tidy and editors their flags.
add_library(dependencies_sources OBJECT EXCLUDE_FROM_ALL split_metis.cpp uses_both.cpp)
target_link_libraries(dependencies_sources PRIVATE DagCholesky)
