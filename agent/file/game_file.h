#ifndef AGENT_FILE_GAME_FILE_H_
#define AGENT_FILE_GAME_FILE_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/local/setup.pb.h"
#include "nashd/v1/game.pb.h"

namespace nashd {

inline bool RunsProgram(const local::Cost& cost) {
  return cost.backend() == local::Cost::BACKEND_PROCESS ||
         cost.backend() == local::Cost::BACKEND_COMMAND;
}

// Whose private settings to read. The others' are not even looked at.
struct Secrets {
  static Secrets OfAll() { return {.all = true}; }
  static Secrets Of(std::string player) { return {.only = std::move(player)}; }
  static Secrets OfNobody() { return {}; }

  bool all = false;
  std::string only;
};

// A game file that is well-formed, though not yet known to be a valid game.
// All errors are BadInput and start with "FILE:LINE: ".
struct GameFile {
  static absl::StatusOr<GameFile> Read(const std::string& path,
                                       const Secrets& secrets);
  // Its programs and tables are in the working folder.
  static absl::StatusOr<GameFile> ReadStandardInput(const Secrets& secrets);
  // `path` is used for messages and as the folder of programs and tables.
  static absl::StatusOr<GameFile> Parse(std::string bytes,
                                        const std::string& path,
                                        const Secrets& secrets);

  // BuildGame, with errors located in the file.
  absl::StatusOr<std::shared_ptr<const Game>> Build() const;
  // Puts file and line before an error made by FaultAt.
  absl::Status Locate(const absl::Status& fault) const;
  absl::StatusOr<int> IndexOf(const std::string& player) const;
  // Fails if the file gives the player no cost.
  absl::StatusOr<local::Cost> CostOf(int player) const;

  std::string path;
  v1::Game spec;
  // By player; empty where absent or not read.
  std::vector<local::Cost> costs;
  // The paths of those that were read.
  std::vector<std::string> tables;
  // The line of each key that FaultAt may name.
  std::map<std::string, int> lines;
};

}  // namespace nashd

#endif  // AGENT_FILE_GAME_FILE_H_
