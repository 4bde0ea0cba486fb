# SPDX-License-Identifier: MPL-2.0
find_package(Boost REQUIRED COMPONENTS unit_test_framework)

add_compile_options(${DAGCHOLESKY_TEST_OPTIMIZATION} -UNDEBUG)

add_library(test_support OBJECT main.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_compile_features(test_support PUBLIC cxx_std_17)
target_link_libraries(test_support PUBLIC DagCholesky Boost::unit_test_framework Threads::Threads)

function(dagcholesky_suite name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND test_${name} --report_level=short --color_output=no)
endfunction()

dagcholesky_suite(properties)
dagcholesky_suite(model)
dagcholesky_suite(interface dagchol_problems)
dagcholesky_suite(engine DagCholesky::hwy TBB::tbb)
dagcholesky_suite(ordering)
dagcholesky_suite(lowrank)
# It replaces operator new, and limits the address space as Linux does.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  dagcholesky_suite(allocation dagchol_problems)
endif()
dagcholesky_suite(io dagchol_files)
dagcholesky_suite(matrices dagchol_files)

if(UNIX)
  add_test(NAME dagchol COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/dagchol.sh $<TARGET_FILE:dagchol>)
endif()

# Suites that need more than a line say so in their own folders.
file(GLOB own_suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS own_suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

# With clang these become libFuzzer programs; otherwise they are only compiled.
file(GLOB fuzz_targets CONFIGURE_DEPENDS fuzz/*.cpp)
foreach(source IN LISTS fuzz_targets)
  get_filename_component(name ${source} NAME_WE)
  if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_link_libraries(fuzz_${name} PRIVATE dagchol_files)
endforeach()
