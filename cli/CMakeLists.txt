find_path(NADIR_ASL_INCLUDE asl.h PATH_SUFFIXES ampl-netlib-solvers asl REQUIRED)
find_library(NADIR_ASL_LIBRARY amplsolver REQUIRED)

# All but main, so that the tests can call it.
add_library(nadir_cli STATIC
  command_line.cpp files.cpp json.cpp nl_check.cpp nl_file.cpp nl_problem.cpp
  nl_reader.cpp plot.cpp process.cpp run.cpp settings.cpp sol.cpp)
nadir_compile_options(nadir_cli)
target_include_directories(nadir_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(nadir_cli SYSTEM PRIVATE ${NADIR_ASL_INCLUDE})
target_link_libraries(nadir_cli PUBLIC nadir fmt::fmt PRIVATE ${NADIR_ASL_LIBRARY} ${CMAKE_DL_LIBS})
# The macros of the AMPL Solver Library must reach no other file.
set_source_files_properties(nl_problem.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(nadir_program main.cpp)
nadir_compile_options(nadir_program)
set_target_properties(nadir_program PROPERTIES OUTPUT_NAME nadir)
target_link_libraries(nadir_program PRIVATE nadir_cli)

# Loading twenty shared libraries takes longer than solving a small model. Where their archives are
# there and link, they come first, and --as-needed drops the shared ones that follow.
option(NADIR_STATIC "Link SuiteSparse, OpenBLAS and the AMPL library into the executable" ON)
if(NADIR_STATIC AND NOT NADIR_SANITIZE AND LAPACK_LIBRARIES MATCHES openblas)
  set(archives amplsolver ${NADIR_SUITESPARSE} camd colamd ccolamd suitesparseconfig openblas gomp)
  list(TRANSFORM archives REPLACE "(.+)" "-l:lib\\1.a")
  set(static_libraries -Wl,--as-needed ${archives} -l:libmetis.so.5 -l:libgfortran.so.5
    -Wl,--undefined=openblas_set_num_threads,--undefined=omp_set_max_active_levels)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES ${static_libraries})
  check_cxx_source_compiles([[
    extern "C" void cholmod_analyze(), cholmod_factorize(), umfpack_di_numeric(), dsyevr_();
    int main() { cholmod_analyze(), cholmod_factorize(), umfpack_di_numeric(), dsyevr_(); }
  ]] NADIR_ARCHIVES_LINK)
  if(NADIR_ARCHIVES_LINK)
    target_link_libraries(nadir_program PRIVATE nadir ${static_libraries})
  endif()
endif()
