# nadir_headers: the dependencies' headers, which only nadir's own sources see.
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_path(NADIR_SUITESPARSE_INCLUDE umfpack.h PATH_SUFFIXES suitesparse REQUIRED)

add_library(nadir_headers INTERFACE)
target_link_libraries(nadir_headers INTERFACE Eigen3::Eigen)
target_include_directories(nadir_headers SYSTEM INTERFACE ${NADIR_SUITESPARSE_INCLUDE})
