# SPDX-License-Identifier: MPL-2.0
file(GLOB problem_sources CONFIGURE_DEPENDS problems/*.cpp)
add_library(dagchol_problems STATIC EXCLUDE_FROM_ALL ${problem_sources})
target_compile_features(dagchol_problems PUBLIC cxx_std_17)
target_include_directories(dagchol_problems PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(dagchol_problems PUBLIC Eigen3::Eigen)
