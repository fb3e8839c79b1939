#ifndef AGENT_SEEK_METHOD_H_
#define AGENT_SEEK_METHOD_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/types/span.h"
#include "agent/game/measurement.h"
#include "agent/game/seat.h"
#include "agent/seek/chair.h"
#include "agent/seek/history.h"
#include "agent/seek/progress.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

using MessagePtr = std::shared_ptr<const v1::Message>;

// One player's part in a way of seeking the equilibrium. It carries out the
// chair's directives, and a Seeker does all the relaying. It must be
// deterministic: no clock, thread, socket or file.
class Method {
 public:
  // What a method reads and updates while it carries out a directive.
  struct Turn {
    // Stays in place until the method has reported.
    const v1::Directive& directive;
    // The measurements left in the budget.
    int64_t allowance;
    bool is_stop_wanted;
    Progress& progress;
    History& history;
  };

  // With neither a request nor a report, it waits for its in-neighbours.
  struct Step {
    // Goes to all out-neighbours first.
    MessagePtr broadcast;
    std::optional<Request> request;
    // Ends the turn. The Seeker adds who it is and, outside a crowd, its
    // action unless given.
    std::optional<v1::Report> report;
    // Fails the run instead: the cost is undefined wherever it was measured.
    bool finds_no_cost = false;
  };

  explicit Method(Seat seat) : seat_(std::move(seat)) {}
  Method(const Method&) = delete;
  virtual ~Method() = default;

  const Seat& seat() const { return seat_; }

  // Its part of the first report of a run, which begins with `action`.
  virtual v1::Report Introduction(const Action& /*action*/) const { return {}; }
  // The player's plan under a new directive, given that under the last.
  virtual Action PlanUnder(const v1::Directive& directive,
                           const Action& /*last*/) {
    const absl::Span<const double> own = seat_.player().In(directive.profile());
    return {own.begin(), own.end()};
  }
  // Begins the directive, or goes on with it. If the last step's request has
  // had no answer, the allowance is 0.
  virtual Step Next(const Turn& turn) = 0;
  // Answers the last step's request.
  virtual void TakeCosts(absl::Span<const double> costs, const Turn& turn) = 0;
  // One message of each in-neighbour, in their order. False if any is out of
  // turn.
  virtual bool Hear(absl::Span<const MessagePtr> /*messages*/,
                    const Turn& /*turn*/) {
    return false;
  }
  // Its own view of all actions, while that is not the directive's.
  virtual absl::Span<const double> estimates() const { return {}; }

  // Null unless this is the first player.
  virtual Chair* chair() = 0;

  // False in the middle of measuring. Otherwise Next, after Load, repeats the
  // request that was open.
  virtual bool CanSave() const = 0;
  virtual std::string Save() const = 0;
  // False if `saved` is malformed.
  virtual bool Load(const std::string& saved) = 0;

  // What it has learnt that may still hold when the players start over, and
  // how the method of the next run takes that up.
  virtual std::string Legacy() const { return ""; }
  virtual void Inherit(const std::string& /*legacy*/) {}

 protected:
  const Seat seat_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_METHOD_H_
