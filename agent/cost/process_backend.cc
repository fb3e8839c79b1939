#include "absl/strings/ascii.h"
#include "absl/time/clock.h"
#include "agent/base/subprocess.h"
#include "agent/cost/backends.h"
#include "agent/cost/json_protocol.h"

namespace nashd {
namespace {

// How long a program may take to tidy up after its input ends.
constexpr absl::Duration kGrace = absl::Milliseconds(500);

class ProcessBackend : public CostBackend {
 public:
  explicit ProcessBackend(const BackendContext& context) : context_(context) {}

  ~ProcessBackend() override {
    if (!program_) return;
    program_->CloseInput();
    program_->Wait(absl::Now() + kGrace, Cancellation()).IgnoreError();
  }

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    if (!program_) {
      const local::Cost& cost = context_.cost;
      ASSIGN_OR_RETURN(
          program_,
          Subprocess::Start(
              {{cost.target().begin(), cost.target().end()}, cost.folder()}));
    }
    absl::StatusOr<std::vector<double>> costs = Ask(request, deadline);
    if (costs.ok()) return costs;
    if (absl::IsAborted(costs.status()) &&
        context_.cost.errors_are_undefined()) {
      return ModelError(costs.status().message(),
                        Exhibit("stderr", program_->stderr_tail()));
    }
    // A late or second reply must never be taken for the next request's.
    const std::unique_ptr<Subprocess> spoilt = std::move(program_);
    return absl::Status(costs.status().code(),
                        absl::StrCat(costs.status().message(),
                                     Exhibit("unread output", spoilt->output()),
                                     Exhibit("stderr", spoilt->stderr_tail())));
  }

 private:
  absl::StatusOr<std::vector<double>> Ask(const Request& request,
                                          absl::Time deadline) {
    RETURN_IF_ERROR(program_->Flush(deadline, context_.cancellation));
    if (!absl::StripAsciiWhitespace(program_->output()).empty()) {
      return Failure(
          "the program printed without being asked; logs belong on stderr");
    }
    program_->Write(RequestJson(context_.game, context_.self, request) + "\n");
    std::string reply;
    while (absl::StripAsciiWhitespace(reply).empty()) {
      ASSIGN_OR_RETURN(reply,
                       program_->ReadLine(deadline, context_.cancellation));
      if (absl::Now() > deadline && absl::StripAsciiWhitespace(reply).empty()) {
        return absl::DeadlineExceededError("timed out");
      }
    }
    ASSIGN_OR_RETURN(std::vector<double> costs, ParseReply(reply));
    RETURN_IF_ERROR(
        CheckFigures(costs, request.actions.size(), context_.cost.is_payoff()));
    return costs;
  }

  BackendContext context_;
  std::unique_ptr<Subprocess> program_;
};

}  // namespace

std::unique_ptr<CostBackend> MakeProcessBackend(const BackendContext& context) {
  return std::make_unique<ProcessBackend>(context);
}

}  // namespace nashd
