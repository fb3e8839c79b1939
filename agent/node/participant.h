#ifndef AGENT_NODE_PARTICIPANT_H_
#define AGENT_NODE_PARTICIPANT_H_

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "agent/game/agreement.h"
#include "agent/game/lineup.h"
#include "agent/node/own_entry.h"
#include "agent/node/plant.h"
#include "agent/node/roll_call.h"
#include "agent/seek/describe.h"

namespace nashd {

// One player through all its games and runs, as a pure state machine on
// reliable links. A run is a roll call, a Seeker and, under `handover: safe`,
// the word that all plants have lowered their shares. Players are numbered
// among those present.
class Participant {
 public:
  // Adds the constraints in a cost to a player's set.
  using SeatMaker = std::function<absl::StatusOr<Seat>(
      std::shared_ptr<const Game>, int self, const local::Cost&)>;

  // It has no game yet. `first` must be valid.
  Participant(std::string name, const local::Reading& first,
              SeatMaker make_seat);

  // Begins a run of another game, which may leave this player out. One that is
  // invalid changes nothing.
  absl::Status Assign(const v1::Assignment& assignment);
  // Begins another run, from the current action.
  void StartOver();

  // The inputs. A run begins with Read, which without a game may come any time.
  void Read(const local::Reading& reading, int64_t time);
  void MeetSender(int from, bool answers_roll_calls);
  void MeetReceiver(int to, bool answers_roll_calls);
  // The message must pass Check.
  void Deliver(int from, MessagePtr message);
  // No costs mean that the backend failed.
  void TakeCosts(absl::Span<const double> costs, int64_t measurements);
  void RequestStop(v1::StopCause cause);
  void RunOutOfTime(int64_t measurements);
  void StopNow();
  void NoteAttempt(const local::Announced& given) { plant_.NoteAttempt(given); }
  void NoteTaken(const local::Announced& taken);

  // What it asks for.
  bool needs_reading() const { return plays() && !run_.roll_call().has_time(); }
  bool NeedsToMeet(int to) { return roll_call().NeedsToMeet(to); }
  absl::Status Check(int from, const v1::Message& message) const;
  std::vector<Seeker::Outgoing> TakeOutgoing() {
    return std::exchange(outgoing_, {});
  }
  const Request* request() const {
    return seeker_ ? seeker_->request() : nullptr;
  }
  // See Seeker.
  std::vector<std::string> TakeTrace() {
    return seeker_ ? seeker_->TakeTrace() : std::vector<std::string>();
  }
  // Why the run must be started over, or "".
  const std::string& impasse() const { return impasse_; }
  // What `on_equilibrium` is to be given now. Where players may be absent, a
  // share rises only once the coordinator has stored Reserve() for this run.
  std::optional<local::Announced> DueDelivery(bool is_reserve_stored) const;
  bool WaitsOnReserve() const;
  // What the others must leave to it should it be absent.
  v1::Update::Reserve Reserve() const;

  const std::string& name() const { return name_; }
  const v1::Assignment& assignment() const { return assignment_; }
  bool plays() const { return self_.has_value(); }
  // These need a game that it plays.
  int self() const { return *self_; }
  const Game& outline() const { return *outline_.present; }
  v1::Hello Greeting() const;

  // With the actions last agreed. It is there whenever a request is.
  const std::optional<Lineup>& lineup() const { return lineup_; }
  const OwnEntry& entry() const { return entry_; }

  const Progress& progress() const {
    return seeker_ ? seeker_->progress() : idle_;
  }
  // Why this run cannot begin, or "".
  const std::string& problem() const { return run_.problem(); }
  std::string EntryProblem() const;
  bool has_failed_itself() const { return has_failed_itself_; }
  bool awaits_handover() const;
  std::vector<int> WaitingFor();
  v1::AgentStatus Status(const StatusDetail& detail, int64_t time);

  // Its state can be saved except in the middle of measuring.
  bool CanSave() const { return !seeker_ || seeker_->CanSave(); }
  void Save(local::Checkpoint& checkpoint) const;
  local::Position Position() const;
  // Takes up the entry and the plant, which every release can.
  void Inherit(const local::Checkpoint& checkpoint);
  // After that and Assign: the rest too, or false. Or else only the position.
  bool Load(const local::Checkpoint& checkpoint);
  void StartOverAt(const local::Position& position);

 private:
  static constexpr char kOutOfTurn[] = "a neighbour spoke out of turn";

  RollCall roll_call() {
    return {outline(), self(), *run_.mutable_roll_call()};
  }
  void EndRun();
  void BeginRun();
  void Advance();
  // What its file states of the others, by their numbers.
  std::map<int, uint32_t> Claims() const;
  void Decide(const v1::RollCall& all);
  void Hold(const ActionSets& actions);
  absl::Status BuildLineupOnce();
  absl::Status ChooseEntry(const v1::Opening& opening);
  absl::Status CheckAgreement(const v1::Opening& opening);
  absl::StatusOr<Seat> OwnSeat();
  absl::Status Open(const v1::Opening& opening);
  void Abort(const v1::Abort& abort);
  void Conclude();
  int StagesLeft() const;
  std::optional<local::Announced> DueInterim() const;
  void HandOver();
  void TakeHandover(int from, v1::Handover word);
  void EndStage();
  void Send(absl::Span<const int> receivers, const v1::Message& message);
  bool has_plant() const {
    return !entry_.current().cost().on_equilibrium().empty();
  }
  static uint32_t DigestOfPlant(const local::Entry& entry);
  // Whether the plants that are known have made room for this run's result.
  bool MayRise() const;

  std::string name_;
  SeatMaker make_seat_;
  OwnEntry entry_;
  Plant plant_;
  // Those of earlier runs that no longer count against the budget.
  int64_t earlier_measurements_ = 0, earlier_undefined_points_ = 0;

  v1::Assignment assignment_;
  Lineup outline_;
  std::optional<int> self_;
  Aspects aspects_;
  bool states_actions_ = false;
  // Of the actions that it holds, once built.
  std::optional<Lineup> lineup_;
  v1::Hello::Aspect limits_;

  local::RunState run_;
  Seeker::Start start_;
  // Stands in for the Seeker's.
  Progress idle_;
  std::unique_ptr<Seeker> seeker_;
  bool has_failed_itself_ = false;
  std::string impasse_;
  std::vector<Seeker::Outgoing> outgoing_;
};

}  // namespace nashd

#endif  // AGENT_NODE_PARTICIPANT_H_
