#ifndef AGENT_GAME_SEAT_H_
#define AGENT_GAME_SEAT_H_

#include <memory>
#include <utility>

#include "agent/game/game.h"

namespace nashd {

// A game as one of its players knows it.
struct Seat {
  Seat(std::shared_ptr<const Game> of_game, int index)
      : game(std::move(of_game)), self(index), set(player().set) {}

  const Player& player() const { return game->players[self]; }

  std::shared_ptr<const Game> game;
  int self;
  ActionSet set;
};

}  // namespace nashd

#endif  // AGENT_GAME_SEAT_H_
