#ifndef AGENT_GAME_SEAT_H_
#define AGENT_GAME_SEAT_H_

#include <memory>
#include <utility>

#include "agent/game/game.h"

namespace nashd {

// A game as one of its players knows it.
struct Seat {
  Seat(std::shared_ptr<const Game> of_game, int index,
       std::vector<Constraint> constraints = {})
      : game(std::move(of_game)), self(index), set(player().set) {
    set.constraints = std::move(constraints);
  }

  const Player& player() const { return game->players[self]; }

  bool IsUnderLimits() const {
    return std::ranges::any_of(game->limits, [this](const Limit& limit) {
      return !limit.TermsOf(player()).empty();
    });
  }
  // What the shared limits charge per unit of each component, given the price
  // of each of their rows.
  std::vector<double> PricePerComponent(absl::Span<const double> prices) const {
    std::vector<double> charges(set.size(), 0);
    for (size_t row = 0; row < prices.size(); ++row) {
      for (const auto& [j, weight] : game->limits[row].TermsOf(player()))
        charges[j - player().offset] += weight * prices[row];
    }
    return charges;
  }

  std::shared_ptr<const Game> game;
  int self;
  // The player's set, with its private constraints.
  ActionSet set;
};

}  // namespace nashd

#endif  // AGENT_GAME_SEAT_H_
