# SPDX-License-Identifier: MPL-2.0
if(NOT (DAGCHOLESKY_BUILD_PROGRAM OR DAGCHOLESKY_BUILD_BENCHMARK OR (PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)))
  return()
endif()

file(GLOB program_sources CONFIGURE_DEPENDS *.cpp)
add_executable(dagchol ${program_sources})
target_compile_definitions(dagchol PRIVATE DAGCHOLESKY_VERSION="${PROJECT_VERSION}")
target_link_libraries(dagchol PRIVATE DagCholesky dagchol_files
  $<TARGET_NAME_IF_EXISTS:DagCholesky::OpenMP> $<TARGET_NAME_IF_EXISTS:DagCholesky::StarPU>)
set_target_properties(dagchol PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
