#include "agent/game/shares.h"

#include "agent/game/fault.h"

namespace nashd {
namespace {

// A row that more of one component uses up, and one that less of it does.
struct Users {
  const Limit *of_more = nullptr, *of_less = nullptr;
};

std::vector<Users> UsersOf(const Game& game, const Player& player) {
  std::vector<Users> users(player.set.size());
  for (const Limit& row : game.limits) {
    for (const auto& [j, weight] : row.TermsOf(player)) {
      if (weight > 0 || row.is_equality)
        users[j - player.offset].of_more = &row;
      if (weight < 0 || row.is_equality)
        users[j - player.offset].of_less = &row;
    }
  }
  return users;
}

}  // namespace

std::vector<int> ShareDirections(const Game& game, int player) {
  std::vector<int> directions;
  for (const Users& users : UsersOf(game, game.players[player]))
    directions.push_back((users.of_more ? 1 : 0) - (users.of_less ? 1 : 0));
  return directions;
}

Action MostUsing(const ActionSet& set, const std::vector<int>& directions,
                 Action otherwise) {
  otherwise.resize(set.size(), 0);
  for (int j = 0; j < set.size(); ++j) {
    otherwise[j] =
        std::clamp(directions[j] == 0 ? otherwise[j] : directions[j] * HUGE_VAL,
                   set.min[j], set.max[j]);
  }
  return otherwise;
}

absl::Status CheckSafeHandover(const Game& game) {
  for (const Player& player : game.players) {
    for (const auto& [more, less] : UsersOf(game, player)) {
      if (more == nullptr || less == nullptr) continue;
      return FaultAt(
          "handover", "'handover: safe' cannot keep ",
          more->name == less->name
              ? absl::StrCat("limit '", more->name, "', which bounds '")
              : absl::StrCat("both '", more->name, "' and '", less->name,
                             "', which bound '"),
          player.name,
          "' from both sides, so that no action is safe while the others "
          "change theirs; keep one side, or leave handover out");
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
