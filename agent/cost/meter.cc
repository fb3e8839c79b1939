#include "agent/cost/meter.h"

#include <thread>

#include "absl/time/clock.h"
#include "agent/cost/headers.h"
#include "agent/cost/json_protocol.h"
#include "agent/cost/plans.h"
#include "agent/game/crowd.h"
#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

// NOMAD's mark of a failed evaluation.
constexpr double kFailedCommand = 1e20;
// Below the 1 MiB that common HTTP servers take, and gRPC's 4 MiB.
constexpr size_t kMostRequestBytes = 1'000'000;
// At most, in JSON or protobuf.
constexpr size_t kBytesPerNumber = 26, kBytesPerPlayer = 16;
// A server that asks for more is as good as down.
constexpr absl::Duration kLongestPause = absl::Minutes(5);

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
    case local::Cost::BACKEND_FMU:
      return MakeFmuBackend(context);
    case local::Cost::BACKEND_HTTP:
    case local::Cost::BACKEND_GRPC:
      RETURN_IF_ERROR(ReadHeaders(context.cost).status());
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

absl::Time DeadlineOf(const local::Cost& cost) {
  return cost.has_timeout_seconds()
             ? absl::Now() + absl::Seconds(cost.timeout_seconds())
             : absl::InfiniteFuture();
}

Meter::Meter(std::shared_ptr<const Game> game, int self, local::Cost cost,
             const Cancellation& cancellation)
    : game_(std::move(game)),
      view_(game_->crowd ? std::optional(ViewOf(*game_, self)) : std::nullopt),
      cost_(std::move(cost)),
      context_{view_ ? *view_ : *game_, view_ ? 0 : self, cost_, cancellation} {
}

absl::Status Meter::Check(const Game& game, int self, const local::Cost& cost) {
  if (!cost.parts().empty() && game.method == MethodName::kConsensus) {
    return BadInput(cost.parts(0).origin(), ": player '",
                    game.players[self].name,
                    "': method consensus cannot handle parts; use best-reply");
  }
  RETURN_IF_ERROR(BuildPlans(game.players[self], cost).status());
  const Cancellation never;
  const std::optional<Game> view =
      game.crowd ? std::optional(ViewOf(game, self)) : std::nullopt;
  return MakeBackend({view ? *view : game, view ? 0 : self, cost, never},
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
  const size_t most = MostProfilesAtOnce();
  return request.actions.size() > most ? MeasureInParts(request, most, spare)
                                       : Persist(request, spare);
}

size_t Meter::MostProfilesAtOnce() const {
  if (is_instant()) return SIZE_MAX;
  if (cost_.backend() == local::Cost::BACKEND_COMMAND || cost_.has_fmu())
    return 1;
  size_t bytes = context_.game.profile_size * kBytesPerNumber;
  for (const local::Cost::Part& part : cost_.parts())
    bytes += part.set().min_size() * kBytesPerNumber + part.name().size() +
             kBytesPerPlayer;
  for (const Player& player : context_.game.players)
    bytes += player.name.size() + kBytesPerPlayer;
  return std::max<size_t>(kMostRequestBytes / bytes, 1);
}

void Meter::NoteUndefined(const Request& request, size_t index,
                          std::string reply) {
  const std::lock_guard lock(mutex_);
  last_undefined_ = {
      request.round,
      {request.profile.begin(), request.profile.end()},
      request.actions[std::min(index, request.actions.size() - 1)],
      request.parts,
      std::move(reply)};
}

std::string Meter::DescribeUndefined() const {
  const std::lock_guard lock(mutex_);
  if (!last_undefined_) return "";
  const auto& [round, profile, action, parts, reply] = *last_undefined_;
  return absl::StrCat(
      Exhibit("request", RequestJson(context_.game, context_.self,
                                     {.round = round,
                                      .profile = profile,
                                      .actions = {action},
                                      .parts = parts})),
      reply);
}

absl::Status Meter::Interpret(const Request& request,
                              std::vector<double>& figures) {
  const bool is_command = cost_.backend() == local::Cost::BACKEND_COMMAND;
  const double sign = cost_.is_payoff() ? -1 : 1;
  const auto is_undefined = [&](double figure) {
    return !(sign * figure <= kLargestCost) ||
           (is_command && std::max(figure, sign * figure) >= kFailedCommand) ||
           (request.wants_gradient && std::abs(figure) > kLargestCost);
  };
  if (const auto first = std::ranges::find_if(figures, is_undefined);
      first != figures.end()) {
    NoteUndefined(request, first - figures.begin(),
                  Exhibit("reply", ReplyJson({*first})));
    std::ranges::replace_if(figures, is_undefined, NAN);
  }
  RETURN_IF_ERROR(
      CheckFigures(figures, request.ExpectedValues(), cost_.is_payoff()));
  // Adding zero turns -0 into 0.
  for (double& figure : figures)
    figure = std::isnan(figure) ? kUndefined : sign * figure + 0.0;
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> Meter::Attempt(const Request& request) {
  absl::StatusOr<std::vector<double>> costs =
      backend_->Measure(request, std::min(DeadlineOf(cost_), cutoff_));
  if (absl::IsDeadlineExceeded(costs.status())) {
    return Within(absl::StrCat("no reply within cost.timeout (",
                               cost_.timeout_seconds(), "s)"),
                  costs.status());
  }
  if (costs.ok()) RETURN_IF_ERROR(Interpret(request, *costs));
  return costs;
}

Meter::Reading Meter::Persist(const Request& request,
                              std::atomic<int64_t>& spare) {
  const int64_t size = std::ssize(request.actions);
  const auto is_undefined = [&](const Reading& of) {
    return cost_.errors_are_undefined() && absl::IsAborted(of.costs.status());
  };
  const auto pauses_after = [&](const Reading& of) {
    // Each simulation of an FMU starts afresh, so its errors need no time to
    // pass.
    const absl::Duration pause =
        cost_.has_fmu() && is_undefined(of)
            ? absl::ZeroDuration()
            : std::max(PauseAfter(of.failed_attempts),
                       PauseAskedFor(of.costs.status()));
    return pause <= kLongestPause &&
           !context_.cancellation.WaitFor(std::clamp(
               cutoff_ - absl::Now(), absl::ZeroDuration(), pause)) &&
           absl::Now() < cutoff_;
  };
  Reading reading;
  do {
    reading.costs = Attempt(request);
    reading.measurements += size;
    if (reading.costs.ok()) return reading;
    // The error does not say which point is to blame.
    if (is_undefined(reading) && size > 1 && spare >= size) {
      spare -= size;
      Reading singly = MeasureInParts(request, 1, spare);
      singly.measurements += reading.measurements;
      singly.failed_attempts += reading.failed_attempts + 1;
      return singly;
    }
  } while (++reading.failed_attempts <= cost_.retries() && !is_instant() &&
           (spare -= size) >= 0 && pauses_after(reading));
  if (is_undefined(reading) && !context_.cancellation.cancelled()) {
    NoteUndefined(request, 0,
                  Exhibit("error", MessageOf(reading.costs.status())));
    reading.costs = std::vector(request.ExpectedValues(), kUndefined);
    return reading;
  }
  reading.costs = Failure(
      reading.failed_attempts > 1
          ? absl::StrCat("after ", reading.failed_attempts, " attempts: ")
          : "",
      reading.costs.status().message(),
      Exhibit("request", RequestJson(context_.game, context_.self, request)));
  return reading;
}

// Each part has its own timeout and retries, so one failure wastes no others.
Meter::Reading Meter::MeasureInParts(const Request& request, size_t part_size,
                                     std::atomic<int64_t>& spare) {
  const absl::Span<const Action> actions = request.actions;
  const size_t size = (actions.size() + part_size - 1) / part_size;
  std::vector<Reading> parts(size, Reading{std::vector<double>()});
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t k = next++; k < size; k = next++) {
      const auto part = actions.subspan(k * part_size, part_size);
      parts[k] = context_.cancellation.cancelled()
                     ? Reading{absl::CancelledError("interrupted")}
                     : Persist({.round = request.round,
                                .profile = request.profile,
                                .actions = {part.begin(), part.end()},
                                .as_of = request.as_of,
                                .parts = request.parts},
                               spare);
      if (!parts[k].costs.ok()) next = size;
    }
  };
  {
    // This thread is one of the lanes, since a process dies with its starter.
    std::vector<std::jthread> lanes(
        std::min<size_t>(std::max(cost_.parallel(), 1), size) - 1);
    for (std::jthread& lane : lanes) lane = std::jthread(work);
    work();
  }
  Reading whole{std::vector<double>()};
  for (const Reading& part : parts) {
    whole.measurements += part.measurements;
    whole.failed_attempts += part.failed_attempts;
    if (whole.costs.ok() && !part.costs.ok()) whole.costs = part.costs.status();
    if (whole.costs.ok())
      whole.costs->insert(whole.costs->end(), part.costs->begin(),
                          part.costs->end());
  }
  return whole;
}

}  // namespace nashd
