# The parts of the executable that the benchmarks use too.
add_library(nadir_cli STATIC
  axis.cpp command_line.cpp ipopt_dialect.cpp json.cpp plot.cpp process.cpp progress.cpp run.cpp
  settings.cpp)
nadir_compile_options(nadir_cli)
target_link_libraries(nadir_cli PUBLIC nadir_nl nadir_ipopt_options fmt::fmt)

add_executable(nadir_program main.cpp)
nadir_compile_options(nadir_program)
set_target_properties(nadir_program PROPERTIES OUTPUT_NAME nadir)
target_link_libraries(nadir_program PRIVATE nadir_cli)
# Under Ipopt's name it speaks Ipopt's dialect. A symbolic link would lose that name with a client
# that resolves it.
set(ipopt_folder ${PROJECT_BINARY_DIR}/nadir-ipopt/bin)
add_custom_command(TARGET nadir_program POST_BUILD BYPRODUCTS ${ipopt_folder}/ipopt
  COMMAND ${CMAKE_COMMAND} -E make_directory ${ipopt_folder}
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:nadir_program> ${ipopt_folder}/ipopt)

# Loading shared libraries takes longer than solving a small model. Where their archives are there
# and link, they come first, and --as-needed drops the shared ones that follow.
option(NADIR_STATIC "Link SuiteSparse, OpenBLAS and the compiler's libraries into the executable" ON)
if(NADIR_STATIC AND NOT NADIR_SANITIZE AND LAPACK_LIBRARIES MATCHES openblas)
  set(archives ${NADIR_SUITESPARSE} camd colamd ccolamd suitesparseconfig openblas gomp gfortran)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES 86)
    list(APPEND archives quadmath)
  endif()
  list(TRANSFORM archives REPLACE "(.+)" "-l:lib\\1.a")
  set(static_libraries -Wl,--as-needed ${archives} -l:libmetis.so.5
    -Wl,--undefined=openblas_set_num_threads,--undefined=omp_set_max_active_levels)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES ${static_libraries} -static-libstdc++ -static-libgcc)
  check_cxx_source_compiles([[
    extern "C" void cholmod_analyze(), cholmod_factorize(), umfpack_di_numeric(), dsyevr_();
    int main() { cholmod_analyze(), cholmod_factorize(), umfpack_di_numeric(), dsyevr_(); }
  ]] NADIR_ARCHIVES_LINK)
  if(NADIR_ARCHIVES_LINK)
    target_link_libraries(nadir_program
      PRIVATE nadir_nl nadir_ipopt_options nadir ${static_libraries})
  endif()
  # {fmt} comes without an archive, and its shared library would load the C++ one. GCC can compile
  # all of its functions from the headers.
  if(NADIR_ARCHIVES_LINK AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(whole_fmt ${CMAKE_CURRENT_BINARY_DIR}/whole_fmt.cpp)
    file(CONFIGURE OUTPUT ${whole_fmt} CONTENT "#define FMT_HEADER_ONLY\n#include <fmt/format.h>\n")
    set_source_files_properties(${whole_fmt} PROPERTIES
      COMPILE_OPTIONS "-fkeep-inline-functions;-O1")
    target_sources(nadir_program PRIVATE ${whole_fmt})
    target_link_options(nadir_program PRIVATE -static-libstdc++ -static-libgcc)
  endif()
endif()
