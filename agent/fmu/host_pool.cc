#include "agent/fmu/host_pool.h"

#include <cmath>

#include "agent/fmu/archive.h"
#include "agent/fmu/host_protocol.h"

namespace nashd {

absl::StatusOr<std::unique_ptr<Subprocess>> HostPool::TakeHost() {
  const std::lock_guard lock(mutex_);
  if (!idle_.empty()) {
    std::unique_ptr<Subprocess> host = std::move(idle_.back());
    idle_.pop_back();
    return host;
  }
  if (!folder_) {
    ASSIGN_OR_RETURN(TemporaryFolder folder, TemporaryFolder::Make());
    ASSIGN_OR_RETURN(Archive archive, Archive::Open(path_));
    RETURN_IF_ERROR(archive.Unpack(folder.path(), cancellation_));
    folder_.emplace(std::move(folder));
  }
  // It outlives this thread, and ends by itself when its input does.
  ASSIGN_OR_RETURN(auto host,
                   Subprocess::Start({.arguments = {ProgramBeside("nashd-fmu"),
                                                    folder_->path()},
                                      .folder = folder_->path(),
                                      .orphan_signal = 0}));
  host->Write(HostLine(experiment_));
  return host;
}

absl::StatusOr<std::vector<double>> HostPool::Simulate(
    const std::vector<double>& values, absl::Time deadline,
    std::string& printed) {
  ASSIGN_OR_RETURN(std::unique_ptr<Subprocess> host, TakeHost());
  host->Write(HostLine(values));
  const absl::StatusOr<std::string> line =
      host->ReadLine(deadline, cancellation_);
  printed = host->TakeStderrTail();
  RETURN_IF_ERROR(line.status());
  const auto reply = nlohmann::json::parse(*line, nullptr, false);
  if (!reply.is_object()) return Failure("nashd-fmu has answered nonsense");
  const std::lock_guard lock(mutex_);
  if (reply.contains("error")) {
    const absl::Status error(reply.value("code", absl::StatusCode::kUnknown),
                             reply.value("error", ""));
    // Other errors may be mended by then, as by installing a library.
    if (absl::IsAborted(error)) idle_.push_back(std::move(host));
    return error;
  }
  idle_.push_back(std::move(host));
  std::vector<double> outputs;
  for (const nlohmann::json& number : reply.at("outputs"))
    outputs.push_back(number.is_number() ? number.get<double>() : NAN);
  return outputs;
}

}  // namespace nashd
