# SPDX-License-Identifier: MPL-2.0
# Every flag that depends on the compiler or the system.
#
# Whatever flags an enclosing project has, the engine runs at full speed, notices NaN and gives the same bits: that is
# what DAGCHOLESKY_OPTIMIZATION and DagCholesky_ENGINE_FLAGS are for.
if(MSVC)
  # Left out: conversions that GCC's -Wall -Wextra allow too, padding from alignas, and code after `if constexpr`.
  add_compile_options(/W4 /wd4244 /wd4267 /wd4324 /wd4702 /bigobj /permissive- $<$<BOOL:${DAGCHOLESKY_WERROR}>:/WX>)
  add_compile_definitions(NOMINMAX _CRT_SECURE_NO_WARNINGS)
  # The run-time checks of a debug build rule out optimization.
  string(REGEX REPLACE "/RTC[1csu]+" "" CMAKE_CXX_FLAGS_DEBUG "${CMAKE_CXX_FLAGS_DEBUG}")
  set(engine_optimization /O2)
  set(test_optimization /O1)
  # From Visual Studio 2022 this also leaves a product and a sum uncontracted.
  set(DagCholesky_ENGINE_FLAGS /fp:precise)
else()
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${DAGCHOLESKY_WERROR}>:-Werror>)
  set(engine_optimization -O3)
  set(test_optimization -O1)
  set(DagCholesky_ENGINE_FLAGS -fno-fast-math -ffp-contract=off -fno-math-errno)
  if(NOT WIN32 AND NOT APPLE)
    list(APPEND DagCholesky_ENGINE_FLAGS -fno-semantic-interposition)
  endif()
endif()
if(WIN32)
  # M_PI and its like.
  add_compile_definitions(_USE_MATH_DEFINES)
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC aligns no stack frame on Windows beyond 16 bytes, yet keeps wider vectors there. This needs binutils 2.38.
  add_compile_options(-Wa,-mbig-obj -Wa,-muse-unaligned-vector-move)
endif()

set(DAGCHOLESKY_OPTIMIZATION ${engine_optimization} CACHE STRING
    "The optimization flag of the engine, in every build type")
# Most of the tests' time goes into compiling Eigen's dense code, which their small matrices do not need optimized.
set(DAGCHOLESKY_TEST_OPTIMIZATION ${test_optimization} CACHE STRING "The optimization flag of the tests")
