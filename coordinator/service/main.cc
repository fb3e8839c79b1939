#include "agent/base/cancellation.h"
#include "agent/net/channel.h"
#include "agent/program/command_line.h"
#include "agent/program/log.h"
#include "coordinator/service/coordinator.h"

namespace nashd {
namespace {

absl::Status Run(const CoordinatorOptions& options,
                 const std::string& log_level) {
  RETURN_IF_ERROR(StartLogging("coordinator", log_level));
  RETURN_IF_ERROR(options.exposure.Check());
  InitializeGrpc();
  return RunCoordinator(options);
}

}  // namespace
}  // namespace nashd

int main(int argc, char** argv) {
  nashd::BlockExitSignals();
  nashd::CoordinatorOptions options;
  std::string log_level = "info";
  nashd::CommandLine command_line(
      "nashd-coordinator",
      "Hands games to nashd agents and collects their status. The agents "
      "solve\n"
      "among themselves, and go on if it is away.",
      "  nashd-coordinator --listen 127.0.0.1:7100\n"
      "  nashctl apply roster.yaml --coordinator 127.0.0.1:7100");
  command_line
      .Required("--listen", "ADDR", options.exposure.listen,
                "HOST:PORT to serve on")
      .Optional("--http", "ADDR", options.exposure.http,
                "HOST:PORT for the dashboard and /metrics")
      .Optional("--state-dir", "DIR", options.state_dir,
                "Keep the game and its revision here")
      .Optional("--tls-dir", "DIR", options.exposure.tls_dir,
                "Use mutual TLS, with this folder from nashctl certs")
      .Switch("--insecure", options.exposure.insecure,
              "Allow serving beyond loopback without TLS")
      .Optional("--log-level", "LEVEL", log_level,
                "debug, info (default), warning, error or off");
  if (const auto exit_code = command_line.Parse(argc, argv)) return *exit_code;
  return nashd::Conclude("nashd-coordinator", nashd::Run(options, log_level));
}
