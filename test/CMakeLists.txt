# SPDX-License-Identifier: MPL-2.0
find_package(Boost REQUIRED COMPONENTS unit_test_framework)

# Most of the time goes into compiling Eigen's dense code, which the small test matrices do not need optimized.
add_compile_options(-O1 -UNDEBUG)

add_library(test_support OBJECT main.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_support PUBLIC DagCholesky Boost::unit_test_framework Threads::Threads)

function(dagcholesky_suite name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND test_${name} --report_level=short)
endfunction()

dagcholesky_suite(properties)
