# The package's compiled parts. pip builds them through scikit-build-core: see pyproject.toml.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(nadir_python NB_SUPPRESS_WARNINGS ${sources})
nadir_compile_options(nadir_python)
target_link_libraries(nadir_python PRIVATE nadir_nl nadir_ipopt_options nadir_headers fmt::fmt)
target_link_options(nadir_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(nadir_python PROPERTIES OUTPUT_NAME _core)

if(SKBUILD)
  install(TARGETS nadir_python LIBRARY DESTINATION nadir)
  install(TARGETS nadir_program RUNTIME DESTINATION nadir/bin)
  install(PROGRAMS $<TARGET_FILE:nadir_program> DESTINATION nadir/nadir-ipopt/bin RENAME ipopt)
  install(PROGRAMS launcher DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME nadir)

  set(pc_prefix "\${pcfiledir}")
  set(pc_libraries .)
  set(pc_headers include)
  configure_file(../c/ipopt.pc.in ipopt.pc @ONLY)
  install(TARGETS nadir_ipopt LIBRARY DESTINATION nadir/lib)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ipopt.pc DESTINATION nadir/lib)
  install(DIRECTORY ../c/include DESTINATION nadir/lib)
endif()
