# nadir_headers: the dependencies' headers, which only nadir's own sources see.
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
# Asking for version 3.4 would make Eigen 5 refuse, so the version is checked afterwards.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "nadir needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_path(NADIR_SUITESPARSE_INCLUDE umfpack.h PATH_SUFFIXES suitesparse REQUIRED)

add_library(nadir_headers INTERFACE)
target_link_libraries(nadir_headers INTERFACE Eigen3::Eigen)
# Under its own name, the linker would merge our instances of Eigen's templates with those of a user,
# which align and free their memory in another way if they are compiled for AVX.
target_compile_definitions(nadir_headers INTERFACE Eigen=nadir_eigen)
target_include_directories(nadir_headers SYSTEM INTERFACE ${NADIR_SUITESPARSE_INCLUDE})
