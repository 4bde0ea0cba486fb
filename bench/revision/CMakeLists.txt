# SPDX-License-Identifier: MPL-2.0
# A project of its own, since it holds a second DagCholesky. It makes a contender of the source tree REVISION_SOURCE.
cmake_minimum_required(VERSION 3.21)
project(DagCholeskyRevision LANGUAGES CXX)

add_subdirectory(${REVISION_SOURCE} library EXCLUDE_FROM_ALL)
add_library(revision MODULE ../contenders/dag.cpp)
set_target_properties(revision PROPERTIES PREFIX "" SUFFIX .so)
target_compile_features(revision PRIVATE cxx_std_17)
target_compile_options(revision PRIVATE -fno-semantic-interposition)
target_include_directories(revision PRIVATE ..)
target_link_libraries(revision PRIVATE DagCholesky::DagCholesky)
target_link_options(revision PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/../contenders/module.map)
