include(GNUInstallDirs)
set(share ${CMAKE_INSTALL_DATADIR}/nashd)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)

install(TARGETS nashd nashd-fmu nashd-coordinator nashctl)
install(DIRECTORY python/nashd DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
install(DIRECTORY proto/nashd/v1 DESTINATION ${share}/proto/nashd)
install(DIRECTORY examples DESTINATION ${share} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE PATTERN *.fmu EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
foreach(program nashd nashd-coordinator nashctl)
  install(FILES ${packaging}/${program}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${packaging}/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
# They name their programs without a path, so they suit /usr and /usr/local.
install(FILES ${packaging}/nashd@.service ${packaging}/nashd-coordinator.service
        DESTINATION lib/systemd/system)
install(FILES ${packaging}/sysusers.conf DESTINATION lib/sysusers.d RENAME nashd.conf)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
# Debian requires an address. Whoever publishes packages should give their own.
set(CPACK_PACKAGE_CONTACT "The nashd authors <nashd@example.org>" CACHE STRING "The package's maintainer")
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian_policy.cmake)
set(CPACK_PACKAGE_DESCRIPTION
  "Independent daemons find the equilibrium of a game by asking their own\nsimulators what an action would cost, and show each other no cost model.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "passwd, ca-certificates, tzdata")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3, python3-numpy, python3-grpcio, python3-protobuf, protobuf-compiler")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${packaging}/postinst ${packaging}/prerm
    ${packaging}/postrm)
include(CPack)
