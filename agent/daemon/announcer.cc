#include "agent/daemon/announcer.h"

#include "absl/time/clock.h"
#include "agent/base/subprocess.h"
#include "agent/cost/json_protocol.h"

namespace nashd {
namespace {

constexpr absl::Duration kTimeout = absl::Minutes(1);

absl::Status RunOnce(const Subprocess::Options& options,
                     const std::string& input,
                     const Cancellation& cancellation) {
  ASSIGN_OR_RETURN(const auto program, Subprocess::Start(options));
  program->Write(input);
  program->CloseInput();
  const absl::Status waited =
      program->Wait(absl::Now() + kTimeout, cancellation);
  if (waited.ok() && program->ExitCode() == 0) return waited;
  return Failure(waited.ok() ? "the program " + program->DescribeExit()
                             : MessageOf(waited),
                 Exhibit("stderr", program->stderr_tail()));
}

}  // namespace

Announcer::Announcer(Loop& loop, const std::string& player,
                     const local::Entry& entry,
                     const local::Announced& delivery, OnDone on_done)
    : outcome_(loop, std::move(on_done)) {
  const local::Cost& settings = entry.cost();
  const Subprocess::Options options{
      {settings.on_equilibrium().begin(), settings.on_equilibrium().end()},
      settings.folder()};
  std::vector<std::string> names;
  Action plan;
  for (const local::PartValues& part : delivery.parts()) {
    names.push_back(part.name());
    plan.insert(plan.end(), part.values().begin(), part.values().end());
  }
  const std::string input = absl::StrCat(
      R"({"player": ")", player, R"(", "action": )",
      ActionJson({.is_vector = entry.action().is_vector()}, delivery.action()),
      names.empty() ? ""
                    : R"(, "parts": )" +
                          PartsJson(names, plan, entry.action().is_vector()),
      delivery.interim() ? R"(, "interim": true)" : "", "}\n");
  thread_ = std::jthread([this, options, input, send = outcome_.Sender()] {
    send(RunOnce(options, input, cancellation_));
  });
}

}  // namespace nashd
