include(GNUInstallDirs)

# The models are inside the executable, and Clang's headers lie beside Clang's
# library, so an installed copy may be moved.
set_target_properties(wakeproof PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS wakeproof)
install(TARGETS WakeproofTidy LIBRARY DESTINATION lib)
install(DIRECTORY docs/ TYPE DOC PATTERN wakeproof.1 EXCLUDE)
install(FILES README.md TYPE DOC)
install(FILES docs/wakeproof.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/Wakeproof)
file(RELATIVE_PATH bin_from_package
  /${package_dir} /${CMAKE_INSTALL_BINDIR})
configure_file(cmake/WakeproofConfig.cmake.in install/WakeproofConfig.cmake @ONLY)
install(FILES cmake/Wakeproof.cmake
  ${PROJECT_BINARY_DIR}/install/WakeproofConfig.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The wakeproof developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "finds C++ threads that can block for ever")
set(CPACK_PACKAGE_DESCRIPTION
  "A static analyzer for lost wake-ups, lock cycles and other hangs in C and
C++. It answers with a schedule that gets there, or with a proof that none does.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Every parse needs Clang's own headers, which no library depends on.
# dpkg-shlibdeps also misses libLLVM, which it finds through a link of llvm-dev.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libclang-common-${LLVM_VERSION_MAJOR}-dev, libllvm${LLVM_VERSION_MAJOR}")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libstdc++-dev)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS clang-tidy-${LLVM_VERSION_MAJOR})
include(CPack)
