nashd_library(nashd_file
  SOURCES action_section.cc
          cells.cc cost_section.cc days_off.cc decode.cc field.cc fmu_section.cc game_file.cc
          limit_section.cc numbered_times.cc other_rows.cc parameter_section.cc player_section.cc
          row_kinds.cc setting_sections.cc table.cc time_columns.cc time_steps.cc writer.cc
          written_number.cc written_time.cc yaml_tree.cc
  USES nashd_game yaml-cpp)
target_link_libraries(nashd_file PRIVATE PkgConfig::re2)
