# What `cmake --install` and `cpack` deliver. The installed tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS nadir EXPORT nadir-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY core/include/ model/include/ TYPE INCLUDE)
# The pages link to the README, the examples and the headers, which keep their places beside them.
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY core/include DESTINATION ${CMAKE_INSTALL_DOCDIR}/core)
if(NADIR_PROGRAMS)
  install(TARGETS nadir_program)
  # A hard link gives it Ipopt's name too, in a folder where it hides no real Ipopt.
  install(CODE "
    cmake_path(APPEND CMAKE_INSTALL_PREFIX \"${CMAKE_INSTALL_BINDIR}/nadir\" OUTPUT_VARIABLE nadir)
    cmake_path(APPEND CMAKE_INSTALL_PREFIX \"${CMAKE_INSTALL_LIBDIR}/nadir-ipopt/bin\"
               OUTPUT_VARIABLE folder)
    file(MAKE_DIRECTORY \"\$ENV{DESTDIR}\${folder}\")
    file(CREATE_LINK \"\$ENV{DESTDIR}\${nadir}\" \"\$ENV{DESTDIR}\${folder}/ipopt\" COPY_ON_ERROR)
    list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"\${folder}/ipopt\")")
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nadir)
# A program written for an earlier 0.x keeps working, so find_package(nadir 0.1) accepts this one.
write_basic_package_version_file(nadir-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT nadir-targets NAMESPACE nadir:: DESTINATION ${package_folder})
install(FILES cmake/nadir-config.cmake cmake/libraries.cmake
              ${PROJECT_BINARY_DIR}/nadir-config-version.cmake
        DESTINATION ${package_folder})

# The archive is static, so its own libraries belong in Libs, not in Libs.private.
list(TRANSFORM NADIR_SUITESPARSE PREPEND -l OUTPUT_VARIABLE link_flags)
list(APPEND link_flags ${LAPACK_LIBRARIES} -pthread)
list(REMOVE_DUPLICATES link_flags)
list(JOIN link_flags " " link_flags)
file(RELATIVE_PATH prefix_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/nadir.pc.in nadir.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nadir.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The nadir project" CACHE STRING "The Maintainer field of the package")
set(CPACK_PACKAGE_DESCRIPTION "A C++20 library, and a solver for Pyomo, JuMP and AMPL.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev, libsuitesparse-dev, libopenblas-dev")
include(CPack)
