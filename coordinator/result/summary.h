#ifndef COORDINATOR_RESULT_SUMMARY_H_
#define COORDINATOR_RESULT_SUMMARY_H_

#include <map>
#include <string>
#include <vector>

#include "agent/game/game.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

// A game's status from those of its players, given in player order.
v1::GameStatus Summarize(const Game& game,
                         std::vector<v1::AgentStatus> players);

// What a player is doing, in a few words.
std::string Activity(const v1::AgentStatus& player);

// "converged" for STATE_CONVERGED, and so on.
std::string StateName(v1::State state);

// In the order of their names.
std::map<std::string, std::vector<double>> PartsOf(
    const v1::AgentStatus& player);

}  // namespace nashd

#endif  // COORDINATOR_RESULT_SUMMARY_H_
