nashd_library(nashd_file
  SOURCES cells.cc cost_section.cc decode.cc field.cc fmu_section.cc game_file.cc
          limit_section.cc parameter_section.cc player_section.cc
          setting_sections.cc table.cc writer.cc yaml_tree.cc
  USES nashd_game yaml-cpp)
