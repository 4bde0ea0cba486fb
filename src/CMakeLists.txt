# SPDX-License-Identifier: MPL-2.0
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS *.cpp)
# A folder with a CMakeLists.txt is a target of its own, and decides itself whether it is built.
file(GLOB parts CONFIGURE_DEPENDS */CMakeLists.txt)
list(TRANSFORM parts REPLACE "/CMakeLists.txt$" "")
foreach(part IN LISTS parts)
  file(GLOB_RECURSE part_sources ${part}/*.cpp)
  list(REMOVE_ITEM engine_sources ${part_sources})
endforeach()
add_library(DagCholesky ${engine_sources})
add_library(DagCholesky::DagCholesky ALIAS DagCholesky)
set_target_properties(DagCholesky PROPERTIES
  OUTPUT_NAME dagcholesky
  POSITION_INDEPENDENT_CODE ON
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(DagCholesky PUBLIC cxx_std_17)
target_include_directories(DagCholesky
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/dagcholesky>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(DagCholesky
  PUBLIC Eigen3::Eigen
  PRIVATE TBB::tbb DagCholesky::metis DagCholesky::hwloc DagCholesky::hwy DagCholesky::openblas Threads::Threads
          ${CMAKE_DL_LIBS})

# Whatever flags an enclosing project has, the engine runs at full speed, notices NaN and gives the same bits.
set(DAGCHOLESKY_OPTIMIZATION -O3 CACHE STRING "The optimization flag of the engine, in every build type")
target_compile_options(DagCholesky PRIVATE
  ${DAGCHOLESKY_OPTIMIZATION} -fno-fast-math -ffp-contract=off -fno-math-errno -fno-semantic-interposition)

foreach(part IN LISTS parts)
  add_subdirectory(${part})
endforeach()
