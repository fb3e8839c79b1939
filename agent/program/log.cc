#include "agent/program/log.h"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "absl/strings/ascii.h"

namespace nashd {

absl::Status StartLogging(const std::string& name, const std::string& level) {
  const std::string lower = absl::AsciiStrToLower(level);
  const spdlog::level::level_enum threshold = spdlog::level::from_str(lower);
  if (threshold == spdlog::level::off && lower != "off") {
    return BadInput("--log-level is '", level,
                    "'; use debug, info, warning, error or off");
  }
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      name, std::make_shared<spdlog::sinks::stderr_color_sink_mt>()));
  spdlog::set_level(threshold);
  return absl::OkStatus();
}

void LogLine(Level level, const std::string& line) {
  spdlog::default_logger_raw()->log(
      static_cast<spdlog::level::level_enum>(level),
      spdlog::string_view_t(line));
}

}  // namespace nashd
