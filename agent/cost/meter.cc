#include "agent/cost/meter.h"

#include <thread>

#include "absl/time/clock.h"
#include "agent/cost/constraints.h"
#include "agent/cost/json_protocol.h"

namespace nashd {
namespace {

// Doubles from the first pause, to give a restarting server time.
absl::Duration PauseAfter(int failed_attempts) {
  return absl::Milliseconds(50) * (1 << std::min(failed_attempts, 7));
}

absl::StatusOr<std::unique_ptr<CostBackend>> MakeAny(
    const BackendContext& context, const BackendFactory& remote) {
  const int size = context.game.players[context.self].set.size();
  if (context.game.consensus.use_gradient &&
      context.cost.gradient_size() != size) {
    return BadInput(
        "'oracle: gradient' needs cost.gradient beside an expression, with one "
        "formula for each of the action's ",
        size, " components");
  }
  switch (context.cost.backend()) {
    case local::Cost::BACKEND_EXPRESSION:
      return MakeExpressionBackend(context);
    case local::Cost::BACKEND_PROCESS:
      return MakeProcessBackend(context);
    case local::Cost::BACKEND_COMMAND:
      return MakeCommandBackend(context);
    case local::Cost::BACKEND_HTTP:
    case local::Cost::BACKEND_GRPC:
      return remote(context);
    default:
      return BadInput("the cost has no backend");
  }
}

absl::StatusOr<std::unique_ptr<CostBackend>> MakeBackend(
    const BackendContext& context, const BackendFactory& remote) {
  auto backend = MakeAny(context, remote);
  if (backend.ok()) return backend;
  return Within(absl::StrCat(context.cost.origin(), ": player '",
                             context.game.players[context.self].name, "'"),
                backend.status());
}

}  // namespace

Meter::Meter(std::shared_ptr<const Game> game, int self, local::Cost cost,
             const Cancellation& cancellation)
    : game_(std::move(game)),
      cost_(std::move(cost)),
      context_{*game_, self, cost_, cancellation} {}

absl::Status Meter::Check(const Game& game, int self, const local::Cost& cost) {
  RETURN_IF_ERROR(BuildConstraints(game.players[self], cost).status());
  const Cancellation never;
  return MakeBackend({game, self, cost, never},
                     [](const BackendContext& /*context*/) { return nullptr; })
      .status();
}

absl::StatusOr<std::unique_ptr<Meter>> Meter::Create(
    std::shared_ptr<const Game> game, int self, local::Cost cost,
    const Cancellation& cancellation, const BackendFactory& remote) {
  std::unique_ptr<Meter> meter(
      new Meter(std::move(game), self, std::move(cost), cancellation));
  ASSIGN_OR_RETURN(meter->backend_, MakeBackend(meter->context_, remote));
  return meter;
}

bool Meter::is_instant() const {
  return cost_.backend() == local::Cost::BACKEND_EXPRESSION;
}

Meter::Reading Meter::Measure(const Request& request) {
  std::atomic<int64_t> spare = request.allowance - std::ssize(request.actions);
  return cost_.backend() == local::Cost::BACKEND_COMMAND
             ? MeasureOneByOne(request, spare)
             : Persist(request, spare);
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
  if (costs.ok()) RETURN_IF_ERROR(CheckCosts(*costs, request.ExpectedValues()));
  return costs;
}

Meter::Reading Meter::Persist(const Request& request,
                              std::atomic<int64_t>& spare) {
  const int64_t size = std::ssize(request.actions);
  Reading reading;
  do {
    reading.costs = Attempt(request);
    reading.measurements += size;
    if (reading.costs.ok()) return reading;
  } while (++reading.failed_attempts <= cost_.retries() && !is_instant() &&
           (spare -= size) >= 0 &&
           !context_.cancellation.WaitFor(PauseAfter(reading.failed_attempts)));
  reading.costs = Failure(
      reading.failed_attempts > 1
          ? absl::StrCat("after ", reading.failed_attempts, " attempts: ")
          : "",
      reading.costs.status().message(),
      Exhibit("request", RequestJson(*game_, context_.self, request)));
  return reading;
}

// Each point has its own timeout and retries, so one failure wastes no others.
Meter::Reading Meter::MeasureOneByOne(const Request& request,
                                      std::atomic<int64_t>& spare) {
  const size_t size = request.actions.size();
  std::vector<Reading> parts(size, Reading{std::vector<double>{0}});
  std::atomic<size_t> next = 0;
  {
    std::vector<std::jthread> lanes(
        std::min<size_t>(std::max(cost_.parallel(), 1), size));
    for (std::jthread& lane : lanes) {
      lane = std::jthread([&] {
        for (size_t k = next++; k < size; k = next++) {
          parts[k] = Persist(
              {request.round, request.profile, {request.actions[k]}}, spare);
          if (!parts[k].costs.ok()) next = size;
        }
      });
    }
  }
  Reading whole{std::vector<double>()};
  for (const Reading& part : parts) {
    whole.measurements += part.measurements;
    whole.failed_attempts += part.failed_attempts;
    if (whole.costs.ok() && !part.costs.ok()) whole.costs = part.costs.status();
    if (whole.costs.ok()) whole.costs->push_back(part.costs->at(0));
  }
  return whole;
}

}  // namespace nashd
