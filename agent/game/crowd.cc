#include "agent/game/crowd.h"

#include "agent/game/fault.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

constexpr const char* kOthers = "others";

}  // namespace

bool WeighsAllAlike(const Limit& row, const Game& game) {
  // Every player asks this of every row, and most are told by their length.
  if (row.terms.size() % game.size() != 0) return false;
  const absl::Span<const Limit::Term> first = row.TermsOf(game.players[0]);
  if (row.terms.size() != first.size() * game.size()) return false;
  for (size_t k = 0; k < row.terms.size(); ++k) {
    const auto [j, weight] = first[k % first.size()];
    if (row.terms[k] !=
        Limit::Term(game.players[k / first.size()].offset + j, weight))
      return false;
  }
  return true;
}

absl::Status MakeCrowd(Game& game) {
  const Player& first = game.players[0];
  const int size = first.set.size();
  CrowdSettings crowd{size, size, Action(size, 0), Action(size, 0)};
  for (int i = 0; i < game.size(); ++i) {
    const Player& player = game.players[i];
    if (player.name == kOthers) {
      return FaultAt(
          ItemKey("players", i),
          "under 'coupling: total', backends know the sum of the other "
          "actions as 'others'; rename this player");
    }
    if (player.set.size() != size || player.is_vector != first.is_vector) {
      return FaultAt(ItemKey("players", i) + ".action",
                     "'coupling: total' needs actions of one size, but '",
                     player.name, "' differs from '", first.name, "'");
    }
    for (int j = 0; j < size; ++j) {
      crowd.min[j] += player.set.min[j];
      crowd.max[j] += player.set.max[j];
    }
  }
  for (const Limit& row : game.limits) {
    const absl::Span<const Limit::Term> on_total = row.TermsOf(first);
    crowd.limits.push_back(row);
    crowd.limits.back().terms =
        WeighsAllAlike(row, game)
            ? std::vector(on_total.begin(), on_total.end())
            : std::vector{Limit::Term(crowd.readings++, 1)};
    crowd.limits.back().terms.shrink_to_fit();
  }
  game.crowd = std::move(crowd);
  return absl::OkStatus();
}

Game ViewOf(const Game& crowd, int member) {
  const int size = crowd.crowd->size;
  Game view{.players = {crowd.players[member], crowd.players[member]},
            .profile_size = 2 * size,
            .graph = Graph(),
            .stop = crowd.stop,
            .whole = &crowd,
            .seed = crowd.seed + 0x9E3779B97F4A7C15 * member};
  Player &own = view.players[0], &others = view.players[1];
  view.written_as.emplace(InFormulas(own.name), 0);
  view.longest_vector = crowd.longest_vector;
  own.offset = 0;
  others = {.name = kOthers,
            .set = {crowd.crowd->min, crowd.crowd->max},
            .is_vector = own.is_vector,
            .offset = size};
  for (int j = 0; j < size; ++j) {
    others.set.min[j] -= own.set.min[j];
    others.set.max[j] =
        std::max(others.set.max[j] - own.set.max[j], others.set.min[j]);
  }
  return view;
}

Profile ProfileInView(const Game& view, absl::Span<const double> action,
                      absl::Span<const double> total) {
  Profile profile(action.begin(), action.end());
  const ActionSet& others = view.players[1].set;
  for (size_t j = 0; j < action.size(); ++j)
    profile.push_back(
        std::clamp(total[j] - action[j], others.min[j], others.max[j]));
  return profile;
}

}  // namespace nashd
