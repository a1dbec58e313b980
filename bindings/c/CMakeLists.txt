# libnadir_ipopt.so. Its header and its ipopt.pc bear Ipopt's names, so both are kept in folders that
# no compiler and no pkg-config searches unless it is told to.
include(GNUInstallDirs)

add_library(nadir_ipopt SHARED client_problem.cpp current_iterate.cpp interface.cpp)
nadir_compile_options(nadir_ipopt)
target_include_directories(nadir_ipopt PUBLIC include)
target_link_libraries(nadir_ipopt PRIVATE nadir_ipopt_options fmt::fmt)
target_link_options(nadir_ipopt PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(nadir_ipopt PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(pc_prefix ${PROJECT_BINARY_DIR})
set(pc_libraries .)
file(RELATIVE_PATH pc_headers ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/include)
configure_file(ipopt.pc.in ${PROJECT_BINARY_DIR}/nadir-ipopt/ipopt.pc @ONLY)

if(NADIR_INSTALL)
  file(RELATIVE_PATH up ${CMAKE_INSTALL_FULL_LIBDIR}/nadir-ipopt ${CMAKE_INSTALL_PREFIX})
  set(pc_prefix "\${pcfiledir}/${up}")
  file(RELATIVE_PATH pc_libraries ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
  file(RELATIVE_PATH pc_headers ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR}/nadir-ipopt)
  configure_file(ipopt.pc.in ipopt.pc @ONLY)
  install(TARGETS nadir_ipopt)
  install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nadir-ipopt)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ipopt.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/nadir-ipopt)
endif()
