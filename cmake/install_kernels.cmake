# Installs the kernels for C++ programs, which find them with find_package(anisotropy).
include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/anisotropy")

install(TARGETS kernels EXPORT targets)
install(DIRECTORY cpp/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/anisotropy"
        FILES_MATCHING PATTERN "*.hpp" PATTERN bindings EXCLUDE)
install(EXPORT targets NAMESPACE anisotropy:: FILE anisotropy-targets.cmake
        DESTINATION "${package_folder}")
write_basic_package_version_file(anisotropy-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/anisotropy-config.cmake
              "${CMAKE_CURRENT_BINARY_DIR}/anisotropy-config-version.cmake"
        DESTINATION "${package_folder}")
