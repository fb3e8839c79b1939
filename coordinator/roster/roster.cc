#include "coordinator/roster/roster.h"

#include <algorithm>

#include "agent/game/shares.h"

namespace nashd {
namespace {

// After a pause of the coordinator's own, everyone needs this long to redial.
constexpr absl::Duration kTimeToRedial = absl::Seconds(2);

bool AreOfSamePlayers(const Absentees& a, const Absentees& b) {
  return std::ranges::equal(a, b, {}, &v1::Assignment::Absentee::player,
                            &v1::Assignment::Absentee::player);
}

ActionSet BoundsOf(const v1::ActionSet& set) {
  return {{set.min().begin(), set.min().end()},
          {set.max().begin(), set.max().end()}};
}

void SetBounds(const ActionSet& bounds, v1::ActionSet& set) {
  set.mutable_min()->Assign(bounds.min.begin(), bounds.min.end());
  set.mutable_max()->Assign(bounds.max.begin(), bounds.max.end());
}

void Widen(ActionSet& range, const ActionSet& by) {
  for (int j = 0; j < range.size(); ++j) {
    range.min[j] = std::min(range.min[j], by.min[j]);
    range.max[j] = std::max(range.max[j], by.max[j]);
  }
}

}  // namespace

absl::Status Roster::Admit(const v1::Update& first, absl::Time now) {
  RETURN_IF_ERROR(revisions_.Register(first.registration()));
  const std::string& name = first.registration().player().name();
  Agent& agent = agents_[name];
  agent.is_connected = has_news_ = true;
  agent.is_welcomed = false;
  agent.revision = first.registration().current().revision();
  agent.heard = now;
  NoteReserve(name, first);
  return absl::OkStatus();
}

void Roster::Hear(const std::string& player, const v1::Update& update,
                  absl::Time now) {
  agents_.at(player).heard = now;
  if (update.registration().player().name() == player &&
      !update.registration().has_current()) {
    // An agent plays no action that is invalid, so one that is can be ignored.
    has_news_ |= revisions_.Register(update.registration()).ok();
  }
  if (update.has_status()) NoteReserve(player, update);
}

void Roster::NoteReserve(const std::string& player, const v1::Update& update) {
  Agent& agent = agents_.at(player);
  agent.awaited_receipt.reset();
  const v1::ActionSet& set = revisions_.Registered(player)->action();
  const auto fitting = [&](const auto& values) {
    const bool fits = values.size() == set.min_size() &&
                      std::ranges::all_of(values, [](double value) {
                        return std::abs(value) <= kMaxMagnitude;
                      });
    return fits ? Action(values.begin(), values.end()) : Action();
  };
  agent.is_vector = set.is_vector();
  agent.action = fitting(update.status().action());
  if (agent.holding && agent.holding->size() != set.min_size())
    agent.holding.reset();
  const Action reported = fitting(update.reserve().action());
  ActionSet holding{reported, reported};
  if (update.reserve().is_unknown()) {
    holding = BoundsOf(set);
    if (agent.holding) Widen(holding, *agent.holding);
  }
  if (holding.size() == 0) return;
  if (update.reserve().has_awaits_receipt())
    agent.awaited_receipt = update.reserve().awaits_receipt();
  const bool is_new = std::exchange(agent.holding, holding) != holding;
  has_news_ |=
      agent.awaited_receipt ||
      (is_new && revisions_.current().game().has_absent_after_seconds());
}

Action Roster::ReserveOf(const std::string& player, const Agent& agent) const {
  if (!agent.holding) return agent.action;
  if (agent.holding->min == agent.holding->max) return agent.holding->min;
  // Only the limits tell which end of the range is the most.
  if (revisions_.is_only_outline()) return {};
  const Game& game = *revisions_.lineup()->whole;
  const std::vector<int> directions = ShareDirections(game, *game.Find(player));
  return std::ssize(directions) == agent.holding->size()
             ? MostUsing(*agent.holding, directions, agent.action)
             : Action();
}

void Roster::Lose(const std::string& player, absl::Time now) {
  Agent& agent = agents_.at(player);
  agent.is_connected = false;
  agent.lost = now;
  revisions_.Leave(player);
}

Absentees Roster::WhoIsAbsent(absl::Time now) const {
  const v1::Assignment& current = revisions_.current();
  const absl::Duration patience =
      absl::Seconds(current.game().absent_after_seconds());
  Absentees absent;
  for (const v1::Player& player : current.game().players()) {
    const auto found = agents_.find(player.name());
    const Agent& agent = found == agents_.end() ? Agent() : found->second;
    if (agent.is_connected) continue;
    const auto before = std::ranges::find(current.absent(), player.name(),
                                          &v1::Assignment::Absentee::player);
    if (before != current.absent().end()) {
      *absent.Add() = *before;
      continue;
    }
    if (now < agent.heard.value_or(began_) + patience ||
        now < std::max(agent.lost.value_or(began_), listens_since_) +
                  std::min(patience, kTimeToRedial))
      continue;
    if (const Action reserve = ReserveOf(player.name(), agent);
        !reserve.empty()) {
      v1::Assignment::Absentee& absentee = *absent.Add();
      absentee.set_player(player.name());
      absentee.mutable_reserve()->set_is_vector(agent.is_vector);
      SetBounds({reserve, reserve}, *absentee.mutable_reserve());
    }
  }
  return absent;
}

bool Roster::Review(absl::Time now) {
  const v1::Assignment& current = revisions_.current();
  absence_problem_.clear();
  if (current.game().has_absent_after_seconds() && revisions_.is_trusted() &&
      !revisions_.HasFirstRelease(current.game())) {
    const Absentees absent = WhoIsAbsent(now);
    if (absent.size() < current.game().players_size() &&
        !AreOfSamePlayers(absent, current.absent())) {
      absence_problem_ = MessageOf(revisions_.SetAbsent(absent));
      has_news_ |= absence_problem_.empty();
    }
  }
  return std::exchange(has_news_, false);
}

std::optional<v1::Assignment> Roster::TakeNews(const std::string& player) {
  Agent& agent = agents_.at(player);
  const v1::Assignment& current = revisions_.current();
  const bool was_welcomed = std::exchange(agent.is_welcomed, true);
  v1::Assignment news;
  if (agent.revision < current.revision() && revisions_.is_trusted()) {
    agent.revision = current.revision();
    news = current;
    if (news.of_own_files()) news.clear_game();
  } else if (agent.awaited_receipt &&
             agent.awaited_receipt->revision() == current.revision()) {
    *news.mutable_receipt() =
        *std::exchange(agent.awaited_receipt, std::nullopt);
  } else if (was_welcomed) {
    return std::nullopt;
  }
  return news;
}

local::CoordinatorState Roster::Save() const {
  local::CoordinatorState state = revisions_.Save();
  for (const auto& [name, agent] : agents_) {
    if (!agent.holding || !state.current().game().has_absent_after_seconds())
      continue;
    v1::Assignment::Absentee& stored = *state.add_reserves();
    stored.set_player(name);
    stored.mutable_reserve()->set_is_vector(agent.is_vector);
    SetBounds(*agent.holding, *stored.mutable_reserve());
  }
  return state;
}

absl::Status Roster::Restore(const local::CoordinatorState& state) {
  for (const v1::Assignment::Absentee& stored : state.reserves())
    agents_[stored.player()] = {.holding = BoundsOf(stored.reserve()),
                                .is_vector = stored.reserve().is_vector()};
  return revisions_.Restore(state);
}

}  // namespace nashd
