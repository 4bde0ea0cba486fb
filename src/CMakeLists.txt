# SPDX-License-Identifier: MPL-2.0
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS *.cpp)
# A folder with a CMakeLists.txt is a target of its own, and decides itself whether it is built.
file(GLOB parts CONFIGURE_DEPENDS */CMakeLists.txt)
list(TRANSFORM parts REPLACE "/CMakeLists.txt$" "")
foreach(part IN LISTS parts)
  file(GLOB_RECURSE part_sources ${part}/*.cpp)
  list(REMOVE_ITEM engine_sources ${part_sources})
endforeach()
file(GLOB program_sources CONFIGURE_DEPENDS platform/program/*.cpp)
list(REMOVE_ITEM engine_sources ${program_sources})
file(GLOB absent_sources CONFIGURE_DEPENDS */absent/*.cpp)
list(REMOVE_ITEM engine_sources ${absent_sources})

# One file for each library knows whether it is loaded or linked. Another takes its place in a build without it.
set(openblas_source ${CMAKE_CURRENT_SOURCE_DIR}/kernels/blas/openblas.cpp)
set(metis_source ${CMAKE_CURRENT_SOURCE_DIR}/ordering/metis_ordering.cpp)
if(NOT DagCholesky_HAS_openblas)
  list(FILTER engine_sources EXCLUDE REGEX "/kernels/blas(_kernels|/[a-z_]+)\\.cpp$")
  list(APPEND engine_sources kernels/absent/blas_kernels.cpp)
endif()
if(NOT DagCholesky_HAS_metis)
  list(REMOVE_ITEM engine_sources ${metis_source})
  list(APPEND engine_sources ordering/absent/metis_ordering.cpp)
endif()

# LINK_ONLY then keeps a library's headers from the files that do not need them.
if(POLICY CMP0131)
  cmake_policy(SET CMP0131 NEW)
endif()
add_library(DagCholesky ${engine_sources})
add_library(DagCholesky::DagCholesky ALIAS DagCholesky)
set_target_properties(DagCholesky PROPERTIES
  OUTPUT_NAME dagcholesky
  POSITION_INDEPENDENT_CODE ON
  WINDOWS_EXPORT_ALL_SYMBOLS ON
  DEFINE_SYMBOL ""
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(DagCholesky PUBLIC cxx_std_14 PRIVATE cxx_std_17)
target_include_directories(DagCholesky
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/dagcholesky>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(DagCholesky PRIVATE ${DAGCHOLESKY_OPTIMIZATION} ${DagCholesky_ENGINE_FLAGS})

list(TRANSFORM DagCholesky_LINKED REPLACE ".+" "$<LINK_ONLY:DagCholesky::\\0>" OUTPUT_VARIABLE linked)
target_link_libraries(DagCholesky PUBLIC Eigen3::Eigen PRIVATE TBB::tbb ${linked} Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(DagCholesky SYSTEM PRIVATE ${DagCholesky_hwloc_INCLUDE_DIR} ${DagCholesky_hwy_INCLUDE_DIR})

if(DagCholesky_HAS_openblas)
  target_include_directories(DagCholesky SYSTEM PRIVATE ${DagCholesky_openblas_INCLUDE_DIR})
endif()
if(DagCholesky_openblas_FILES)
  set_property(SOURCE ${openblas_source} PROPERTY COMPILE_DEFINITIONS
    "DAGCHOL_OPENBLAS_FILES=${DagCholesky_openblas_FILES}")
elseif(NOT DagCholesky_HAS_LAPACK)
  set_property(SOURCE ${openblas_source} PROPERTY COMPILE_DEFINITIONS DAGCHOL_WITHOUT_LAPACK)
endif()
if(DagCholesky_HAS_metis AND NOT DagCholesky_metis_INCLUDE_DIR IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
  set_property(SOURCE ${metis_source} PROPERTY INCLUDE_DIRECTORIES ${DagCholesky_metis_INCLUDE_DIR})
endif()
if(DagCholesky_metis_FILES)
  set_property(SOURCE ${metis_source} PROPERTY COMPILE_DEFINITIONS
    "DAGCHOL_METIS_FILES=${DagCholesky_metis_FILES}" "DAGCHOL_GKLIB_FILES=${DagCholesky_GKlib_FILES}")
endif()

foreach(part IN LISTS parts)
  add_subdirectory(${part})
endforeach()
