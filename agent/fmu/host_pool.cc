#include "agent/fmu/host_pool.h"

#include <algorithm>
#include <cmath>

#include "agent/fmu/archive.h"
#include "agent/fmu/host_protocol.h"

namespace nashd {

bool HostPool::Unpacked::IsWhole() const {
  return std::ranges::none_of(names, [&](const std::string& name) {
    return StampOf(absl::StrCat(folder.path(), "/", name)).empty();
  });
}

void HostPool::CheckFiles() {
  const std::lock_guard lock(mutex_);
  if (unpacked_ && !unpacked_->IsWhole()) unpacked_.reset();
}

absl::StatusOr<std::shared_ptr<HostPool::Unpacked>> HostPool::Unpack() {
  const std::lock_guard lock(mutex_);
  if (unpacked_) return unpacked_;
  ASSIGN_OR_RETURN(TemporaryFolder folder, TemporaryFolder::Make());
  ASSIGN_OR_RETURN(Archive archive, Archive::Open(path_));
  RETURN_IF_ERROR(archive.Unpack(folder.path(), cancellation_));
  unpacked_ =
      std::make_shared<Unpacked>(Unpacked{std::move(folder), archive.names()});
  return unpacked_;
}

absl::StatusOr<std::unique_ptr<Subprocess>> HostPool::TakeHost(
    Unpacked& model) {
  const std::lock_guard lock(mutex_);
  if (!model.idle.empty()) {
    std::unique_ptr<Subprocess> host = std::move(model.idle.back());
    model.idle.pop_back();
    return host;
  }
  // It outlives this thread, and ends by itself when its input does.
  ASSIGN_OR_RETURN(auto host,
                   Subprocess::Start({.arguments = {ProgramBeside("nashd-fmu"),
                                                    model.folder.path()},
                                      .folder = model.folder.path(),
                                      .orphan_signal = 0}));
  host->Write(HostLine(experiment_));
  return host;
}

absl::StatusOr<std::vector<double>> HostPool::Simulate(
    const std::vector<double>& values, absl::Time deadline,
    std::string& printed) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Unpacked> model, Unpack());
  auto outputs = SimulateIn(*model, values, deadline, printed);
  if (outputs.ok() || model->IsWhole()) return outputs;
  CheckFiles();
  ASSIGN_OR_RETURN(const std::shared_ptr<Unpacked> again, Unpack());
  return SimulateIn(*again, values, deadline, printed);
}

absl::StatusOr<std::vector<double>> HostPool::SimulateIn(
    Unpacked& model, const std::vector<double>& values, absl::Time deadline,
    std::string& printed) {
  ASSIGN_OR_RETURN(std::unique_ptr<Subprocess> host, TakeHost(model));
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
    if (absl::IsAborted(error)) model.idle.push_back(std::move(host));
    return error;
  }
  model.idle.push_back(std::move(host));
  std::vector<double> outputs;
  for (const nlohmann::json& number : reply.at("outputs"))
    outputs.push_back(number.is_number() ? number.get<double>() : NAN);
  return outputs;
}

}  // namespace nashd
