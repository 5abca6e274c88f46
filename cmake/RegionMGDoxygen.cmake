# Writes Doxyfile into the build tree: doc/Doxyfile, with the installed headers as its input.
get_property(headers GLOBAL PROPERTY REGIONMG_PUBLIC_HEADERS)
list(JOIN headers "\" \"" headers)
file(WRITE ${PROJECT_BINARY_DIR}/Doxyfile "\
@INCLUDE = \"${PROJECT_SOURCE_DIR}/doc/Doxyfile\"
PROJECT_NUMBER = ${PROJECT_VERSION}
OUTPUT_DIRECTORY = \"${PROJECT_BINARY_DIR}\"
INPUT = \"${headers}\"
")
