# SPDX-License-Identifier: MPL-2.0
# Programs in the dialects in which Eigen's own solvers compile. Each is a whole program, with no test framework.
foreach(name cxx14 no_exceptions)
  add_executable(test_${name} ${name}.cpp)
  target_link_libraries(test_${name} PRIVATE DagCholesky)
  set_target_properties(test_${name} PROPERTIES CXX_STANDARD 14)
  add_test(NAME ${name} COMMAND test_${name})
endforeach()
if(NOT MSVC)
  # Unoptimized, so that a constant which C++14 needs defined fails to link.
  target_compile_options(test_cxx14 PRIVATE -O0 -pedantic-errors)
  target_compile_options(test_no_exceptions PRIVATE -O0 -fno-exceptions -fno-rtti)
endif()
