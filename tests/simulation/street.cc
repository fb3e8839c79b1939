#include "tests/simulation/street.h"

#include "agent/cost/build_seat.h"
#include "agent/game/build_game.h"

namespace nashd {
namespace {

constexpr int kStreetPatience = 100'000;

std::shared_ptr<const WrittenGame> Chargers(uint64_t seed, bool is_safe) {
  Random random(seed, 15);
  const std::array topologies = {"exponential", "ring", "star"};
  const int count = 2 + random.Below(4);
  const bool are_vectors = random.Below(4) == 0,
             is_crowd = random.Below(4) == 0, has_phase = random.Below(3) == 0;
  return GameFrom(absl::StrCat(
      "players: [{name: 'c{i}', count: ", count,
      ", address: 'c{i}:1', action: {min: 0, max: 16",
      are_vectors ? ", size: 2" : "",
      "}}]\nlimits: [{name: cable, total_at_most: 16}",
      has_phase ? ", {name: phase, terms: {c1: 1, c2: 2}, at_most: 14}" : "",
      "]\nabsent_after: 3s\ntopology: ", topologies[random.Below(3)],
      is_crowd ? "\ncoupling: total" : "", is_safe ? "\nhandover: safe" : ""));
}

double ChargerCost(const Game& game, int player, const local::Entry& entry,
                   const Profile& profile) {
  const absl::Span<const double> own = game.players[player].In(profile);
  double cost = 0;
  for (size_t j = 0; j < own.size(); ++j) {
    cost += std::pow(own[j] - entry.cost().parameters(0).value() / (1 + j), 2);
    for (const Player& other : game.players)
      cost += 0.1 * other.In(profile)[j] * own[j];
  }
  return cost;
}

}  // namespace

Street::Street(uint64_t seed, Lack lack)
    : Cluster(Chargers(seed, lack != Lack::kSafeHandover),
              [this](int player, const Profile& profile) {
                return ChargerCost(
                    *game_, player,
                    node(player)->participant().entry().current(), profile);
              },
              {.seed = seed,
               .loses_state = seed % 3 == 0,
               .restores_copies = false}),
      lack_(lack),
      is_applied_(seed % 2 == 0),
      least_(seed % 5 == 1 ? 1 : 0),
      homes_(game_->size()),
      plants_(game_->profile_size, least_) {
  if (seed % 5 > 2) fussy_home_ = random_.Below(game_->size());
  for (int i = 0; i < game_->size(); ++i) EditFile(i, Edit::kValid);
  RestartCoordinator();
  if (is_applied_) Insist(roster_->Apply(game_->spec, false).status());
  Review();
}

void Street::EditFile(int player, Edit edit) {
  Home& home = homes_[player];
  home.edit = edit;
  if (edit == Edit::kBroken) return;
  v1::ActionSet& action = *home.file.mutable_action() =
      game_->spec.players(player).action();
  std::ranges::fill(*action.mutable_max(),
                    edit == Edit::kValid ? 1 + random_.Below(20) : 30);
  const double least = player == fussy_home_
                           ? std::min<double>(random_.Below(4), action.max(0))
                           : least_;
  std::ranges::fill(*action.mutable_min(),
                    edit == Edit::kBeyondLimit ? 20 : least);
  local::Cost& cost = *home.file.mutable_cost() = {};
  cost.add_on_equilibrium("plant");
  cost.add_parameters()->set_value(
      random_.Below(3) == 0 ? -1 : 30 * random_.Uniform());
  if (edit == Edit::kConstrainedBeyondLimit)
    cost.add_constraints()->set_formula("x >= 20");
}

local::Reading Street::ReadFile(int player, bool is_start) {
  local::Reading reading;
  if (homes_[player].edit == Edit::kBroken) reading.set_problem("broken");
  if (reading.problem().empty() || is_start)
    *reading.mutable_entry() = homes_[player].file;
  return reading;
}

v1::Assignment Street::OwnGame() const {
  if (is_applied_) return {};
  v1::Assignment assignment = Cluster::OwnGame();
  for (v1::Player& player : *assignment.mutable_game()->mutable_players())
    player.clear_action();
  return assignment;
}

absl::StatusOr<Seat> Street::MakeSeat(const std::shared_ptr<const Game>& game,
                                      int self, const local::Cost& cost) const {
  return BuildSeat(game, self, cost);
}

bool Street::Work(int player) {
  if (homes_[player].is_away) return false;
  if (node(player) == nullptr) return Cluster::Work(player);
  const int first = random_.Below(4);
  return (first == 0 && Deliver(player)) || (first == 1 && Attend(player)) ||
         Cluster::Work(player) || Attend(player) || Deliver(player);
}

void Street::Crash(int player) {
  homes_[player].delivery.reset();
  HangUp(player);
  Cluster::Crash(player);
}

bool Street::Deliver(int player) {
  Home& home = homes_[player];
  if (!home.delivery) {
    home.delivery = node(player)->DueDelivery(lack_ != Lack::kReceipts);
    if (!home.delivery) return false;
    node(player)->NoteAttempt(*home.delivery);
    Pump(player, true);
    return true;
  }
  // A program may fail before it has acted, or after.
  if (!home.has_broken_plant || random_.Below(4) == 0) {
    std::ranges::copy(home.delivery->action(),
                      game_->players[player].MutableIn(plants_).begin());
    for (const Limit& limit : game_->limits)
      worst_excess_ = std::max(worst_excess_, limit.Excess(plants_));
  }
  if (!home.has_broken_plant) node(player)->NoteTaken(*home.delivery);
  home.delivery.reset();
  Pump(player);
  return true;
}

v1::Update Street::UpdateOf(int player) const {
  v1::Update update;
  v1::Player& own = *update.mutable_registration()->mutable_player() =
      game_->spec.players(player);
  *own.mutable_action() =
      node(player)->participant().entry().settled().action();
  update.mutable_registration()->set_answers_roll_calls(true);
  *update.mutable_status()->mutable_action() =
      node(player)->Status({}, 0).action();
  *update.mutable_reserve() = node(player)->Reserve();
  return update;
}

bool Street::Attend(int player) {
  Home& home = homes_[player];
  if (home.is_cut_off) return false;
  const std::string& name = game_->players[player].name;
  const v1::Assignment& own = node(player)->participant().assignment();
  v1::Update update = UpdateOf(player);
  if (!std::exchange(home.is_attending, true)) {
    *update.mutable_registration()->mutable_current() = own;
    Insist(roster_->Admit(update, now_));
  } else if (const std::string text = update.SerializeAsString();
             text != std::exchange(home.last_update, text)) {
    home.updates.push_back(std::move(update));
  } else if (!home.updates.empty() &&
             (home.news.empty() || random_.Below(2) == 0)) {
    roster_->Hear(name, home.updates.front(), now_);
    home.updates.pop_front();
  } else if (!home.news.empty()) {
    v1::Assignment news = std::move(home.news.front());
    home.news.pop_front();
    if (news.has_receipt()) node(player)->NoteStored(news.receipt());
    if (news.of_own_files()) *news.mutable_game() = OwnGame().game();
    if (news.revision() > own.revision()) Assign(player, news);
  } else {
    return false;
  }
  Review();
  return true;
}

void Street::HangUp(int player) {
  Home& home = homes_[player];
  if (std::exchange(home.is_attending, false))
    roster_->Lose(game_->players[player].name, now_);
  home.last_update.clear();
  home.updates.clear();
  home.news.clear();
}

void Street::RestartCoordinator() {
  for (int i = 0; i < game_->size(); ++i) HangUp(i);
  roster_.emplace(true, now_);
  Insist(roster_->Restore(stored_));
}

void Street::Review() {
  if (!roster_->Review(now_)) return;
  const int were_absent = stored_.current().absent_size();
  stored_ = roster_->Save();
  absences_ += std::max(stored_.current().absent_size() - were_absent, 0);
  for (int i = 0; i < game_->size(); ++i) {
    while (homes_[i].is_attending) {
      const std::optional<v1::Assignment> news =
          roster_->TakeNews(game_->players[i].name);
      if (!news) break;
      homes_[i].news.push_back(*news);
    }
  }
}

void Street::Recheck(int player) {
  if (node(player) == nullptr) return;
  node(player)->participant().plays()
      ? node(player)->StartOver("a recheck")
      : node(player)->Read(ReadFile(player, false), 0);
  Pump(player);
}

void Street::Happen() {
  const int player = random_.Below(game_->size());
  Home& home = homes_[player];
  switch (random_.Below(11)) {
    case 0:
      return EditFile(player, static_cast<Edit>(random_.Below(4)));
    case 1:
      home.is_away = !home.is_away && random_.Below(2) == 0;
      if (home.is_away) Crash(player);
      return;
    case 2:
      home.is_cut_off = !home.is_cut_off && random_.Below(2) == 0;
      return HangUp(player);
    case 3:
      home.has_broken_plant = !home.has_broken_plant && random_.Below(2) == 0;
      return;
    case 4:
      return RestartCoordinator();
    case 5:
    case 6:
      now_ += absl::Seconds(4 * random_.Uniform());
      return Review();
    case 7:
      // The plant is often out of reach just when nobody knows what it holds.
      home.has_broken_plant = random_.Below(2) == 0;
      EditFile(player, Edit::kValid);
      return LoseFolder(player);
    default:
      EditFile(player, Edit::kValid);
      return Recheck(random_.Below(game_->size()));
  }
}

void Street::Live(int steps) {
  for (int step = 0; step < steps; ++step) {
    Happen();
    // Runs must get through often enough for there to be something to lose.
    if (random_.Below(3) == 0) {
      Disturb(random_.Below(100));
    } else {
      Heal(random_.Below(60));
    }
  }
}

bool Street::Settle() {
  for (Home& home : homes_)
    home.is_away = home.is_cut_off = home.has_broken_plant = false;
  if (!Heal(kStreetPatience)) return false;
  for (int i = 0; i < game_->size(); ++i) {
    if (node(i)->participant().entry().has_played()) continue;
    EditFile(i, Edit::kValid);
    // Without a game, no run would read the file.
    if (!node(i)->participant().plays()) Recheck(i);
  }
  Recheck(random_.Below(game_->size()));
  return Heal(kStreetPatience);
}

Profile Street::UndisturbedAnswer() const {
  v1::Game spec = game_->spec;
  std::vector<local::Entry> entries;
  for (int i = 0; i < game_->size(); ++i) {
    entries.push_back(homes_[i].edit == Edit::kValid
                          ? homes_[i].file
                          : node(i)->participant().entry().settled());
    *spec.mutable_players(i)->mutable_action() = entries.back().action();
  }
  return Solve(BuildGame(spec).value(),
               [&](int player, const Profile& profile) {
                 return ChargerCost(*game_, player, entries[player], profile);
               })
      .actions;
}

}  // namespace nashd
