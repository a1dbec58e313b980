find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

add_executable(nadir-bench)
nadir_compile_options(nadir-bench)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(nadir-bench PRIVATE ${sources})
target_link_libraries(nadir-bench PRIVATE nadir_problems nadir_cli PkgConfig::IPOPT fmt::fmt)
