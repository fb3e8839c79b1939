find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)
set(page ${CMAKE_CURRENT_SOURCE_DIR}/page)
set(styles ${DYGRAPHS_DIR}/dygraph.min.css ${page}/page.css)
set(scripts ${DYGRAPHS_DIR}/dygraph.min.js ${page}/dom.js ${page}/graph.js
            ${page}/charts.js ${page}/schedules.js ${page}/tables.js ${page}/main.js)
add_custom_command(OUTPUT page_template.cc
  COMMAND ${CMAKE_COMMAND} -DPAGE=${page}/page.html "-DSTYLES=${styles}"
          "-DSCRIPTS=${scripts}" -DOUT=page_template.cc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${page}/page.html ${styles} ${scripts}
  VERBATIM)

set_source_files_properties(page_template.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

nashd_library(nashd_web
  SOURCES page.cc page_template.cc
  USES nashd_result)
