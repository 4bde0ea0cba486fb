# SPDX-License-Identifier: MPL-2.0
# Makes the target dagchol_revision, which builds the git revision DAGCHOLESKY_BENCH_REVISION with this build's
# compiler and flags. Sets revision_name and revision_module.
include(ExternalProject)
find_package(Git REQUIRED)

execute_process(COMMAND ${GIT_EXECUTABLE} rev-parse --verify --quiet --short "${DAGCHOLESKY_BENCH_REVISION}^{commit}"
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE revision_name OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT revision_name)
  message(FATAL_ERROR "${DAGCHOLESKY_BENCH_REVISION} is not a revision of this repository")
endif()

set(revision_root ${CMAKE_CURRENT_BINARY_DIR}/revisions/${revision_name})
set(revision_module ${revision_root}/build/revision.so)
if(NOT EXISTS ${revision_root}/source)
  file(MAKE_DIRECTORY ${revision_root})
  execute_process(COMMAND ${GIT_EXECUTABLE} archive --output ${revision_root}/source.tar ${revision_name}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)
  # An interrupted extraction must not pass for a whole one.
  file(ARCHIVE_EXTRACT INPUT ${revision_root}/source.tar DESTINATION ${revision_root}/unpacking)
  file(RENAME ${revision_root}/unpacking ${revision_root}/source)
endif()

ExternalProject_Add(dagchol_revision
  SOURCE_DIR ${CMAKE_CURRENT_LIST_DIR}
  PREFIX ${revision_root}
  BINARY_DIR ${revision_root}/build
  CMAKE_ARGS -DREVISION_SOURCE=${revision_root}/source -DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}
             -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}
             -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
  BUILD_ALWAYS ON
  INSTALL_COMMAND ""
  EXCLUDE_FROM_ALL ON)
