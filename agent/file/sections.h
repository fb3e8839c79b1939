#ifndef AGENT_FILE_SECTIONS_H_
#define AGENT_FILE_SECTIONS_H_

#include <string>

#include "agent/file/field.h"
#include "agent/file/game_file.h"
#include "agent/file/parameter_section.h"

// Readers for the top-level keys of a game file. Each fills its part of `file`.
namespace nashd {

absl::Status ReadPlayers(const Field& field, ParameterReader& parameters,
                         const Secrets& secrets, GameFile& file);
absl::Status ReadTopology(const Field& field, GameFile& file);
absl::Status ReadMethod(const Field& field, GameFile& file);
// `players` must have been read; limits may name its families.
absl::Status ReadLimits(const Field& field, const Field& players,
                        ParameterReader& parameters, GameFile& file);
absl::Status ReadStop(const Field& field, GameFile& file);

// These read a part of a player's entry.
absl::Status ReadCost(const Field& field, Member member, const GameFile& file,
                      local::Cost& cost);
absl::Status ReadFmu(const Field& field, Member member, local::Cost& cost);

// Like Field::Keys, and notes the line of each key under the path `key`.
absl::StatusOr<Fields> ReadKeys(const Field& field, const std::string& key,
                                const std::vector<std::string>& known,
                                int required, GameFile& file);

}  // namespace nashd

#endif  // AGENT_FILE_SECTIONS_H_
