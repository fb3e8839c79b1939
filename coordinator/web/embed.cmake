# Joins the page's parts into one C++ string. Run with -DPAGE, -DSTYLES,
# -DSCRIPTS and -DOUT.
function(join files result)
  foreach(file IN LISTS files)
    file(READ ${file} text)
    string(REGEX REPLACE "[/*]+# sourceMappingURL=[^\n]*" "" text "${text}")
    string(APPEND joined "${text}\n")
  endforeach()
  set(${result} "${joined}" PARENT_SCOPE)
endfunction()

join("${STYLES}" style)
join("${SCRIPTS}" script)
file(READ ${PAGE} page)
string(REPLACE "@STYLE@" "${style}" page "${page}")
string(REPLACE "@SCRIPT@" "${script}" page "${page}")
file(WRITE ${OUT} "namespace nashd {\nextern const char kPageTemplate[] = R\"nashd(${page})nashd\";\n}\n")
