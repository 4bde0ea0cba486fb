# SPDX-License-Identifier: MPL-2.0
# check.sh builds these itself. The target only gives clang-tidy and editors their flags.
add_library(dependencies_sources OBJECT EXCLUDE_FROM_ALL split_metis.cpp uses_both.cpp
  ${PROJECT_SOURCE_DIR}/src/kernels/absent/blas_kernels.cpp ${PROJECT_SOURCE_DIR}/src/ordering/absent/metis_ordering.cpp)
target_include_directories(dependencies_sources PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(dependencies_sources PRIVATE DagCholesky)
