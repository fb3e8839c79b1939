nashd_library(nashd_file
  SOURCES cells.cc decode.cc field.cc game_file.cc limit_section.cc
          parameter_section.cc player_section.cc setting_sections.cc table.cc
          writer.cc yaml_tree.cc
  USES nashd_game yaml-cpp)
