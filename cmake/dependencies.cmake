# nadir_headers: the dependencies' headers. NADIR_LIBRARIES: what a program must link.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(LAPACK REQUIRED)
find_path(NADIR_SUITESPARSE_INCLUDE umfpack.h PATH_SUFFIXES suitesparse REQUIRED)

add_library(nadir_headers INTERFACE)
target_link_libraries(nadir_headers INTERFACE Eigen3::Eigen)
target_include_directories(nadir_headers SYSTEM INTERFACE ${NADIR_SUITESPARSE_INCLUDE})

set(NADIR_LIBRARIES fmt::fmt)
foreach(name umfpack cholmod ldl)
  find_library(NADIR_LIBRARY_${name} ${name} REQUIRED)
  list(APPEND NADIR_LIBRARIES ${NADIR_LIBRARY_${name}})
endforeach()
list(APPEND NADIR_LIBRARIES LAPACK::LAPACK)
