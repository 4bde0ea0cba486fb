# SPDX-License-Identifier: MPL-2.0
add_executable(test_sequences on_demand.cpp penalties.cpp rigid_ties.cpp stored.cpp updates.cpp)
target_compile_definitions(test_sequences PRIVATE DAGCHOLESKY_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_sequences PRIVATE test_support)
add_test(NAME sequences COMMAND test_sequences --report_level=short --color_output=no)

# With clang it becomes a libFuzzer program; otherwise it is only compiled.
if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(fuzz_stored_solver fuzz/stored_solver.cpp)
  target_link_options(fuzz_stored_solver PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_stored_solver OBJECT fuzz/stored_solver.cpp)
endif()
target_include_directories(fuzz_stored_solver PRIVATE .. ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fuzz_stored_solver PRIVATE DagCholesky)
