# A folder is compiled as one file, since most of the time goes into templates that its files share.
# Not so the folders in which users copy a file, whose private names would then clash.
set(grouped_sources ${library_sources})
list(FILTER grouped_sources EXCLUDE REGEX "/model/(selector|scheduling|interference)/[^/]*$")
foreach(source ${grouped_sources})
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(tsch PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
