#include "agent/cost/meter.h"

#include "absl/time/clock.h"
#include "agent/cost/json_protocol.h"

namespace nashd {
namespace {

// Doubles from the first pause, to give a restarting server time.
absl::Duration PauseAfter(int failed_attempts) {
  return absl::Milliseconds(50) * (1 << std::min(failed_attempts, 7));
}

}  // namespace

Meter::Meter(std::shared_ptr<const Game> game, int self, local::Cost cost,
             const Cancellation& cancellation)
    : game_(std::move(game)),
      cost_(std::move(cost)),
      context_{*game_, self, cost_, cancellation} {}

absl::StatusOr<std::unique_ptr<Meter>> Meter::Create(
    std::shared_ptr<const Game> game, int self, local::Cost cost,
    const Cancellation& cancellation) {
  std::unique_ptr<Meter> meter(
      new Meter(std::move(game), self, std::move(cost), cancellation));
  RETURN_IF_ERROR(Within(absl::StrCat(meter->cost_.origin(), ": player '",
                                      meter->game_->players[self].name, "'"),
                         meter->MakeBackend()));
  return meter;
}

absl::Status Meter::MakeBackend() {
  const int size = game_->players[context_.self].set.size();
  if (game_->consensus.use_gradient && cost_.gradient_size() != size) {
    return BadInput(
        "'oracle: gradient' needs cost.gradient beside an expression, "
        "with one formula for each of the action's ",
        size, " components");
  }
  switch (cost_.backend()) {
    case local::Cost::BACKEND_EXPRESSION: {
      ASSIGN_OR_RETURN(backend_, MakeExpressionBackend(context_));
      break;
    }
    case local::Cost::BACKEND_PROCESS:
      backend_ = MakeProcessBackend(context_);
      break;
    default:
      return BadInput("the cost has no backend");
  }
  return absl::OkStatus();
}

bool Meter::is_instant() const {
  return cost_.backend() == local::Cost::BACKEND_EXPRESSION;
}

absl::StatusOr<std::vector<double>> Meter::Attempt(const Request& request) {
  const absl::Time deadline =
      cost_.has_timeout_seconds()
          ? absl::Now() + absl::Seconds(cost_.timeout_seconds())
          : absl::InfiniteFuture();
  absl::StatusOr<std::vector<double>> costs =
      backend_->Measure(request, deadline);
  if (absl::IsDeadlineExceeded(costs.status())) {
    return Within(absl::StrCat("no reply within cost.timeout (",
                               cost_.timeout_seconds(), "s)"),
                  costs.status());
  }
  if (costs.ok()) {
    RETURN_IF_ERROR(CheckCosts(*costs, request.ExpectedValues()));
  }
  return costs;
}

Meter::Reading Meter::Measure(const Request& request) {
  const int64_t size = std::ssize(request.actions);
  Reading reading;
  do {
    reading.costs = Attempt(request);
    reading.measurements += size;
    if (reading.costs.ok()) return reading;
  } while (++reading.failed_attempts <= cost_.retries() && !is_instant() &&
           reading.measurements + size <= request.allowance &&
           !context_.cancellation.WaitFor(PauseAfter(reading.failed_attempts)));
  reading.costs = Failure(
      reading.failed_attempts > 1
          ? absl::StrCat("after ", reading.failed_attempts, " attempts: ")
          : "",
      reading.costs.status().message(),
      Exhibit("request", RequestJson(*game_, context_.self, request)));
  return reading;
}

}  // namespace nashd
