nashd_library(nashd_base
  SOURCES cancellation.cc file.cc script.cc subprocess.cc text.cc
  USES absl::status absl::statusor absl::strings absl::str_format absl::time
       Threads::Threads ZLIB::ZLIB)
