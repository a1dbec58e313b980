set(NADIR_IPOPT "" CACHE PATH "The prefix of an Ipopt 3.14 to compare with; empty fetches one")
set(ipopt_prefix ${NADIR_IPOPT})
if(NOT ipopt_prefix)
  set(ipopt_prefix ${PROJECT_BINARY_DIR}/peer)
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/fetch-ipopt ${ipopt_prefix}
                  COMMAND_ERROR_IS_FATAL ANY)
endif()
find_path(ipopt_include IpTNLP.hpp PATHS ${ipopt_prefix}/include PATH_SUFFIXES coin-or
          NO_DEFAULT_PATH NO_CACHE REQUIRED)
find_library(ipopt_library ipopt PATHS ${ipopt_prefix}/lib NO_DEFAULT_PATH NO_CACHE REQUIRED)
find_path(NADIR_ASL_INCLUDE asl.h PATH_SUFFIXES ampl-netlib-solvers asl REQUIRED)
find_library(NADIR_ASL_LIBRARY amplsolver REQUIRED)

add_executable(nadir-bench)
nadir_compile_options(nadir-bench)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(nadir-bench PRIVATE ${sources})
target_include_directories(nadir-bench SYSTEM PRIVATE ${ipopt_include} ${NADIR_ASL_INCLUDE})
# The wheel's OpenBLAS must come before the system's, and then serves both solvers. In the other order
# MUMPS gets routines of both versions, and with them wrong factors of large matrices.
find_library(ipopt_blas casadi-tp-openblas PATHS ${ipopt_prefix}/lib NO_DEFAULT_PATH NO_CACHE)
if(ipopt_blas)
  target_link_libraries(nadir-bench
    PRIVATE -Wl,--push-state,--no-as-needed ${ipopt_blas} -Wl,--pop-state)
endif()
# The test problems are compiled without optimisation, and their copies of the standard library's
# templates must slow neither solver. So nadir's archive comes first, and none is exported to Ipopt.
target_link_options(nadir-bench PRIVATE LINKER:--exclude-libs,ALL)
target_link_libraries(nadir-bench
  PRIVATE nadir nadir_problems nadir_cli ${ipopt_library} ${NADIR_ASL_LIBRARY} fmt::fmt)
# With an RPATH, unlike a RUNPATH, the loader also finds the libraries that Ipopt's own need.
target_link_options(nadir-bench PRIVATE LINKER:--disable-new-dtags)
# The macros of the AMPL Solver Library must reach no other file.
set_source_files_properties(ampl_problem.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
