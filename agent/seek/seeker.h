#ifndef AGENT_SEEK_SEEKER_H_
#define AGENT_SEEK_SEEKER_H_

#include <list>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "agent/seek/drift_watch.h"
#include "agent/seek/method.h"

namespace nashd {

// One player's search for the equilibrium, as a pure state machine: messages
// and costs go in, and messages and requests come out.
//
// It reports to the chair, awaits a directive, has its method carry that out,
// and reports again. It only ever waits for a given neighbour's next message,
// so what it does is independent of when, or in what order, messages from
// different neighbours arrive. Each link must deliver in order and exactly
// once.
class Seeker {
 public:
  // To be raised by any release in which the same inputs would give other
  // outputs, or Save other bytes. Journals are replayed only within a version.
  static constexpr int kVersion = 9;

  // The part of `stop.max_time` by which verifying may run over.
  static constexpr double kOvertime = 0.2;

  struct Start {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(action, settled, measurements, prices, legacy, parts);
    }

    Action action;
    // The action was verified in an earlier run.
    bool settled = false;
    // What counts against the budget already.
    int64_t measurements = 0;
    std::vector<double> prices;
    // Of the last run, if there was one.
    std::string legacy;
    // Goes into each request.
    std::optional<int64_t> as_of;
    // Its costs come from a program or a server, and so may change over time.
    bool may_drift = false;
    // Of the action. If they do not fit the seat, it begins from that one's
    // start.
    Action parts;
  };
  struct Outgoing {
    int to;
    MessagePtr message;
  };

  Seeker(std::unique_ptr<Method> method, const Start& start);
  // Its method points into it.
  Seeker(const Seeker&) = delete;

  // `from` must be an in-neighbour, and the message must pass CheckMessage.
  void Deliver(int from, MessagePtr message);
  // Answers request(). `measurements` includes retries.
  void TakeCosts(absl::Span<const double> costs, int64_t measurements);
  // The backend gave up on request(), which fails the run for everyone.
  void TakeFailure(int64_t measurements);
  // Asks all players to stop in one round and measure their gaps. For lack of
  // time, it begins no more measurements until then.
  void RequestStop(v1::StopCause cause);
  // Not even those: it withdraws its request, which has cost `measurements`,
  // and makes no other. Its driver calls this after kOvertime.
  void RunOutOfTime(int64_t measurements);
  // Stops all players without agreement or verification.
  void StopNow();

  std::vector<Outgoing> TakeOutgoing() { return std::exchange(outgoing_, {}); }
  // What it needs measured before it can go on, or null.
  const Request* request() const { return request_ ? &*request_ : nullptr; }
  // The in-neighbours whose messages it needs before it can go on.
  std::vector<int> WaitingFor() const;
  // The number of messages from `from` that it has not come to yet.
  size_t Backlog(int from) const;
  // A neighbour sent something out of turn, so this run cannot go on.
  bool is_derailed() const { return phase_ == Phase::kDerailed; }

  // Its state can be saved except in the middle of measuring. The history is
  // left out, and outgoing messages must have been taken.
  bool CanSave() const;
  std::string Save() const;
  // Null if `saved` is malformed.
  static std::unique_ptr<Seeker> Restore(std::unique_ptr<Method> method,
                                         const std::string& saved);

  const Seat& seat() const { return method_->seat(); }
  const Game& game() const { return *seat().game; }
  int self() const { return seat().self; }
  std::string Legacy() const { return method_->Legacy(); }
  // The chair's lines for the log since the last call; none for other players.
  std::vector<std::string> TakeTrace() {
    return method_->chair() ? method_->chair()->TakeTrace()
                            : std::vector<std::string>();
  }
  // The last one; empty at first.
  const v1::Directive& directive() const { return directive_->directive(); }
  const Progress& progress() const { return progress_; }
  const History& history() const { return history_; }
  // Its view of all actions; empty at first, and in a crowd.
  absl::Span<const double> estimates() const;
  // In a crowd; empty while they are not known.
  absl::Span<const double> readings() const {
    return directive().crowd().readings();
  }

 private:
  enum class Phase {
    kGathering,
    kAwaiting,
    kWorking,
    kListening,
    kRepeating,
    kOver,
    kDerailed
  };

  explicit Seeker(std::unique_ptr<Method> method);

  void Advance();
  void Gather();
  // Makes the nearest plan of its set the player's own.
  void Adopt(Action plan);
  void Obey(MessagePtr message);
  void Work();
  void Listen();
  void Ask(Request request);
  // Whether a run that has come to verifying may be troubled by drift.
  bool SuspectsDrift();
  // Adds why to a directive that stops the run. One that would end it as
  // converged stops it instead if a cost has drifted while it was verified.
  void Explain(Reports reports, v1::Directive& next);
  Method::Turn turn();
  // Completes `findings` as this player's report.
  void Report(v1::Report findings);
  void Abort(const v1::Abort& abort);

  absl::Span<const int> Awaited() const;
  MessagePtr Take(int from);
  // Null, and derailed, if the next message is of another kind.
  MessagePtr Take(int from, v1::Message::KindCase kind);
  void Send(absl::Span<const int> receivers, const MessagePtr& message);

  std::unique_ptr<Method> method_;
  Phase phase_ = Phase::kGathering;
  Progress progress_;
  History history_;
  v1::StopCause stop_cause_ = v1::STOP_CAUSE_NONE;
  bool is_out_of_time_ = false;
  MessagePtr directive_ = std::make_shared<v1::Message>();
  v1::Report report_;
  std::map<int, std::list<MessagePtr>> inbox_;
  std::vector<Outgoing> outgoing_;
  std::optional<Request> request_;
  std::optional<int64_t> as_of_;
  std::optional<DriftWatch> drift_watch_;
  int verifications_ = 0;
  // For the chair: a player whose cost has drifted in this run.
  std::optional<int> drifting_;
};

// Ends `progress` as `abort` says.
void TakeAbort(const Game& game, const v1::Abort& abort, Progress& progress);

}  // namespace nashd

#endif  // AGENT_SEEK_SEEKER_H_
