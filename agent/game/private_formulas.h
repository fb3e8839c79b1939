#ifndef AGENT_GAME_PRIVATE_FORMULAS_H_
#define AGENT_GAME_PRIVATE_FORMULAS_H_

#include <vector>

#include "agent/game/variable.h"
#include "nashd/local/setup.pb.h"

// The formulas in a player's private settings, and their parameters.
namespace nashd {

// Those of its cost, FMU, gradient, constraints and net that are well-formed.
std::vector<Syntax> FormulasOf(const local::Cost& cost);

// With its parts.
ParameterMap ParametersOf(const local::Cost& cost);

// Keeps only the parameters that those formulas name, since the game's others
// may belong to other players.
void DropUnusedParameters(local::Cost& cost);

}  // namespace nashd

#endif  // AGENT_GAME_PRIVATE_FORMULAS_H_
