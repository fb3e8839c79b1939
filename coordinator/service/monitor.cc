#include "coordinator/service/monitor.h"

#include <algorithm>

#include "agent/base/text.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

// Several times what an agent keeps.
constexpr size_t kMaxHistoryPoints = 10'000;
// Shorter waits are the ordinary rhythm of a run.
constexpr double kStallSeconds = 1;

bool HearsFrom(const v1::AgentStatus& player, const std::string& sender) {
  return std::ranges::any_of(
      player.links(), [&](const v1::AgentStatus::Link& link) {
        return !link.outgoing() && link.player() == sender && link.connected();
      });
}

// Why `awaited` keeps `waiter` waiting, or "" if it only waits for someone
// else.
std::string Blame(const v1::AgentStatus& waiter,
                  const v1::AgentStatus& awaited) {
  if (!awaited.live()) return "is out of touch";
  if (!HearsFrom(waiter, awaited.player())) {
    return absl::StrCat("has no link to '", waiter.player(), "'");
  }
  return awaited.measuring() && awaited.blocked_seconds() >= kStallSeconds
             ? "is measuring"
             : "";
}

void FindRootsOfStall(const Game& game, v1::GameStatus& status) {
  std::map<int, std::string> roots;
  for (const v1::AgentStatus& waiter : status.players()) {
    if (!waiter.live() || waiter.blocked_seconds() < kStallSeconds) continue;
    for (const std::string& name : waiter.waiting_for()) {
      const std::optional<int> awaited = game.Find(name);
      if (!awaited) continue;
      const std::string blame = Blame(waiter, status.players(*awaited));
      if (!blame.empty())
        roots[*awaited] = absl::StrCat("'", name, "' ", blame);
    }
  }
  std::vector<std::string> causes;
  for (const auto& [player, cause] : roots) {
    status.add_held_up_by(game.players[player].name);
    causes.push_back(cause);
  }
  if (status.reason().empty() && !causes.empty())
    status.set_reason("held up: " + ShortList(causes));
}

}  // namespace

void Monitor::Follow(const Roster& roster) {
  const Revisions& revisions = roster.revisions();
  revision_ = revisions.current().revision();
  lineup_ = revisions.lineup().value_or(Lineup());
  absent_ = revisions.current().absent();
  absence_problem_ = roster.absence_problem();
  pending_.reset();
  if (const v1::Game* game = revisions.pending()) {
    pending_ = {game->name(), {}, revisions.Missing(), revisions.problem()};
    for (const v1::Player& player : game->players())
      pending_->players.push_back(player.name());
  }
}

void Monitor::Record(const std::string& player, v1::AgentStatus status,
                     absl::Time now) {
  Entry& entry = entries_[player];
  if (entry.status.revision() != status.revision() ||
      entry.status.epoch() != status.epoch() ||
      entry.status.round() > status.round()) {
    entry.history.clear();
  }
  for (v1::HistoryPoint& point : *status.mutable_history()) {
    if (entry.history.size() < kMaxHistoryPoints)
      entry.history[point.round()].Swap(&point);
  }
  status.clear_history();
  status.set_player(player);
  status.set_live(true);
  // An operator's terminal shows these.
  status.set_reason(Printable(status.reason(), 2100));
  status.set_failure(Printable(status.failure(), 11'000));
  status.set_entry_problem(Printable(status.entry_problem(), 2200));
  status.set_result_as_of(Printable(status.result_as_of(), 40));
  status.set_absent(false);
  for (std::string& name : *status.mutable_waiting_for())
    name = Printable(name, 80);
  entry.status = std::move(status);
  entry.heard = now;
}

void Monitor::MarkLost(const std::string& player) {
  entries_[player].status.set_live(false);
}

v1::AgentStatus Monitor::Latest(const std::string& player, bool with_history,
                                absl::Time now) const {
  const auto found = entries_.find(player);
  v1::AgentStatus status;
  if (found == entries_.end() || found->second.status.revision() != revision_) {
    status.set_player(player);
    status.set_state(v1::STATE_WAITING);
    status.set_live(found != entries_.end() && found->second.status.live());
    if (found == entries_.end()) return status;
    const v1::AgentStatus& last = found->second.status;
    *status.mutable_action() = last.action();
    *status.mutable_counters() = last.counters();
    status.set_measurements(last.measurements());
    status.set_undefined_points(last.undefined_points());
    status.set_undelivered(last.undelivered());
    return status;
  }
  const Entry& entry = found->second;
  status = entry.status;
  if (status.has_blocked_seconds()) {
    status.set_blocked_seconds(status.blocked_seconds() +
                               absl::ToDoubleSeconds(now - entry.heard));
  }
  if (status.has_result_age_seconds())
    status.set_result_age_seconds(status.result_age_seconds() +
                                  absl::ToDoubleSeconds(now - entry.heard));
  if (with_history) {
    for (const auto& [round, point] : entry.history)
      *status.add_history() = point;
  }
  return status;
}

v1::GameStatus Monitor::BeforeStart(absl::Time now) const {
  v1::GameStatus status;
  status.set_outcome(v1::STATE_WAITING);
  status.set_rounds(0);
  status.set_revision(revision_);
  const auto add = [&](const std::string& name) {
    *status.add_players() = Latest(name, false, now);
  };
  if (!pending_) {
    status.set_reason("no game has been applied yet; use nashctl apply");
    for (const auto& [name, entry] : entries_) add(name);
    return status;
  }
  status.set_name(pending_->name);
  for (const std::string& name : pending_->players) add(name);
  const std::vector<std::string>& missing = pending_->missing;
  status.mutable_missing()->Add(missing.begin(), missing.end());
  status.set_reason(missing.empty()
                        ? "the applied game cannot start: " + pending_->problem
                        : "not registered yet: " + ShortList(missing));
  return status;
}

void Monitor::AddAbsent(absl::Time now, v1::GameStatus& status) const {
  const Game& whole = *lineup_.whole;
  for (const v1::Assignment::Absentee& absentee : absent_) {
    v1::AgentStatus& player = *status.add_players() =
        Latest(absentee.player(), false, now);
    *player.mutable_action() = absentee.reserve().min();
    player.set_absent(true);
    status.add_absent(absentee.player());
  }
  if (status.absent().empty()) return;
  auto& players = *status.mutable_players();
  std::sort(players.pointer_begin(), players.pointer_end(),
            [&](const auto* a, const auto* b) {
              return whole.Find(a->player()) < whole.Find(b->player());
            });
}

v1::GameStatus Monitor::Status(bool with_history, absl::Time now) const {
  const Game* game = lineup_.present.get();
  if (game == nullptr || pending_) return BeforeStart(now);
  std::vector<v1::AgentStatus> players;
  std::vector<std::string> missing;
  uint32_t epoch = 0;
  for (const Player& player : game->players) {
    players.push_back(Latest(player.name, with_history, now));
    epoch = std::max(epoch, players.back().epoch());
    if (!entries_.contains(player.name)) missing.push_back(player.name);
  }
  for (v1::AgentStatus& player : players) {
    if (player.epoch() == epoch) continue;
    player.set_state(
        v1::STATE_WAITING);  // Its last word is about an older run.
    player.clear_reason();
  }
  v1::GameStatus status = Summarize(*game, std::move(players));
  status.set_revision(revision_);
  status.mutable_missing()->Add(missing.begin(), missing.end());
  FindRootsOfStall(*game, status);
  if (status.reason().empty() && !missing.empty()) {
    status.set_reason("not heard from yet: " + ShortList(missing));
  }
  if (!absence_problem_.empty()) {
    status.set_reason(
        absl::StrCat(status.reason(), status.reason().empty() ? "" : "; ",
                     "the rest cannot go on without those who are absent: ",
                     absence_problem_));
  }
  for (const v1::AgentStatus& player : status.players()) {
    if (player.undelivered()) status.add_undelivered(player.player());
    if (player.result_as_of() <= status.result_as_of()) continue;
    status.set_result_as_of(player.result_as_of());
    status.set_result_age_seconds(player.result_age_seconds());
  }
  AddAbsent(now, status);
  return status;
}

}  // namespace nashd
