# CPack runs this on the files that it is about to pack.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${share}/doc/nashd/changelog
  "nashd (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
  "  * Built from source. The manual is in /usr/share/doc/nashd/docs.\n\n"
  " -- ${CPACK_PACKAGE_CONTACT}  ${now}\n")
file(GLOB manuals ${share}/man/man1/*.1)
execute_process(COMMAND gzip -9nf ${manuals} ${share}/doc/nashd/changelog COMMAND_ERROR_IS_FATAL ANY)
