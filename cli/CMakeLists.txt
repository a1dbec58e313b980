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
