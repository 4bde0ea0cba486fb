# SPDX-License-Identifier: MPL-2.0
# Makes the target dagchol_catamari: our adapter, compiled against the built BlockCatamari in DAGCHOLESKY_BENCH_CATAMARI.
# Sets catamari_module.
add_library(dagchol_catamari MODULE ${CMAKE_CURRENT_LIST_DIR}/catamari.cpp)
set(catamari_module $<TARGET_FILE:dagchol_catamari>)

foreach(header catamari/sparse_ldl.hpp quotient/minimum_degree.hpp mantis.hpp MeshFEMCore/Parallelism.hh mimalloc.h)
  unset(found)
  find_path(found ${header} HINTS ${DAGCHOLESKY_BENCH_CATAMARI}/include NO_CACHE)
  if(NOT found)
    message(FATAL_ERROR "The built BlockCatamari in ${DAGCHOLESKY_BENCH_CATAMARI} lacks ${header}")
  endif()
  target_include_directories(dagchol_catamari SYSTEM PRIVATE ${found})
endforeach()
foreach(library catamari MeshFEMCore mimalloc)
  unset(found)
  find_library(found ${library} HINTS ${DAGCHOLESKY_BENCH_CATAMARI}/lib NO_CACHE)
  if(found)
    target_link_libraries(dagchol_catamari PRIVATE ${found})
  elseif(NOT library STREQUAL MeshFEMCore)
    message(FATAL_ERROR "The built BlockCatamari in ${DAGCHOLESKY_BENCH_CATAMARI} lacks lib${library}")
  endif()
endforeach()

target_include_directories(dagchol_catamari PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(dagchol_catamari PRIVATE Eigen3::Eigen TBB::tbb DagCholesky::openblas)
target_link_options(dagchol_catamari PRIVATE LINKER:--no-undefined
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/contenders/module.map)
# Nearly all of the peer is templates, so these decide its speed.
target_compile_options(dagchol_catamari PRIVATE -O3 -march=native -ffp-contract=fast -fno-semantic-interposition -w)
target_compile_definitions(dagchol_catamari PRIVATE NDEBUG LINUX X86 MANTIS_GCC_FUSED_MULTIPLY_ADD
  CATAMARI_HAVE_BLAS CATAMARI_HAVE_LAPACK CATAMARI_HAVE_OPENBLAS CATAMARI_HAVE_XMMINTRIN CATAMARI_SOLVE_AVX_KERNELS)
