# Defines the targets pentad::shared and pentad::static. The prefix can be moved as a whole.

if(NOT TARGET pentad::shared)
  get_filename_component(_pentad_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

  add_library(pentad::shared SHARED IMPORTED)
  set_target_properties(pentad::shared PROPERTIES
    IMPORTED_LOCATION "${_pentad_prefix}/lib/libpentad_c.so"
    IMPORTED_SONAME libpentad_c.so
    INTERFACE_INCLUDE_DIRECTORIES "${_pentad_prefix}/include")

  add_library(pentad::static STATIC IMPORTED)
  set_target_properties(pentad::static PROPERTIES
    IMPORTED_LOCATION "${_pentad_prefix}/lib/libpentad_c.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_pentad_prefix}/include"
    INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")

  unset(_pentad_prefix)
endif()
