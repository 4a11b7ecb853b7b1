# Parses each file by itself, as an ns-3 tree does. Compiled with its folder, a file may lean on another.
set(all_sources ${library_sources} ${module}/${wifi_stack} ${module}/sim/tsch-sim.cc ${tsch_tests} ${examples})
add_library(each-file OBJECT ${all_sources})
set_source_files_properties(${all_sources} PROPERTIES COMPILE_OPTIONS -fsyntax-only)
foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS PRECOMPILE_HEADERS)
  get_target_property(value tsch ${property})
  set_property(TARGET each-file PROPERTY ${property} ${value})
endforeach()
target_include_directories(each-file SYSTEM PRIVATE ${ns3_root}/include)
