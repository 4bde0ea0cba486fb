# SPDX-License-Identifier: MPL-2.0
# Finds what the library needs, for its own build and for the installed package. Lists what it cannot find in
# DagCholesky_MISSING. The installed package sets DagCholesky_INSTALLED, and DagCholesky_SHARED if only Eigen is needed.
set(DagCholesky_MISSING "")

# No version is asked for, because Eigen's package, and Conan's of TBB, accept only their own major version.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE)
  if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
    list(APPEND DagCholesky_MISSING "Eigen 3.4 or later")
  endif()
endif()
if(DagCholesky_SHARED)
  return()
endif()

find_package(Threads QUIET)
if(NOT TARGET TBB::tbb)
  find_package(TBB QUIET CONFIG HINTS ${DagCholesky_TBB_HINT})
  if(NOT TBB_FOUND OR TBB_VERSION VERSION_LESS 2021)
    list(APPEND DagCholesky_MISSING "oneTBB 2021 or later")
  endif()
endif()

# dagcholesky_find(LIBRARY HEADER [FOLDER...]) makes the target DagCholesky::<library>, for a dependency that not every
# system gives a CMake package. HEADER may be empty, or lie in one of the FOLDERs of an include directory.
function(dagcholesky_find library header)
  if(TARGET DagCholesky::${library})
    return()
  endif()
  set(found DagCholesky_${library})
  find_library(${found}_LIBRARY NAMES ${${found}_NAME} ${library} lib${library} NAMES_PER_DIR
               HINTS ${${found}_HINT})
  if(header AND ${found}_LIBRARY)
    # The header that belongs to this very library comes first.
    get_filename_component(folder "${${found}_LIBRARY}" DIRECTORY)
    find_path(${found}_INCLUDE_DIR ${header} HINTS "${folder}/../include" PATH_SUFFIXES ${ARGN})
  endif()
  if(NOT ${found}_LIBRARY OR (header AND NOT ${found}_INCLUDE_DIR))
    set(DagCholesky_MISSING ${DagCholesky_MISSING} lib${library} PARENT_SCOPE)
    return()
  endif()
  add_library(DagCholesky::${library} UNKNOWN IMPORTED)
  set_target_properties(DagCholesky::${library} PROPERTIES
    IMPORTED_LOCATION "${${found}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${${found}_INCLUDE_DIR}"
    INTERFACE_LINK_LIBRARIES "${${found}_NEEDS}")
endfunction()

if(DagCholesky_INSTALLED)
  foreach(DagCholesky_library IN LISTS DagCholesky_LINKED)
    dagcholesky_find(${DagCholesky_library} "")
  endforeach()
endif()
