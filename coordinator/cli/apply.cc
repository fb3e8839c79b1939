#include <iostream>

#include "agent/base/text.h"
#include "agent/file/game_file.h"
#include "agent/game/build_game.h"
#include "coordinator/cli/commands.h"
#include "coordinator/client/client.h"

namespace nashd {

Outcome ApplyCommand(const Arguments& arguments,
                     const Cancellation& /*interruption*/) {
  ASSIGN_OR_RETURN(Client client,
                   Client::AsOperator(arguments.address, kCoordinatorIdentity,
                                      arguments.tls_dir));
  // No cost is read, and the wire's Game has no place for one.
  ASSIGN_OR_RETURN(const GameFile file,
                   GameFile::Read(arguments.game, Secrets::OfNobody()));
  RETURN_IF_ERROR(file.Locate(CheckRoster(file.spec)));

  const absl::StatusOr<v1::ApplyReply> reply = client.Apply(file.spec);
  if (absl::IsUnimplemented(reply.status())) {
    return BadInput(arguments.address, " is not a coordinator");
  }
  RETURN_IF_ERROR(Within(file.path, reply.status()));
  if (!reply->missing().empty()) {
    std::cout << "accepted; it starts once these have registered: "
              << ShortList({reply->missing().begin(), reply->missing().end()})
              << "\n";
  } else if (!reply->problem().empty()) {
    std::cout << "revision " << reply->revision()
              << " is this game already, but its agents are waiting: "
              << reply->problem() << "\n";
  } else {
    std::cout << (reply->changed() ? "started" : "unchanged:") << " revision "
              << reply->revision() << "\n";
  }
  if (!reply->overruled().empty()) {
    std::cerr << "nashctl: the action given for "
              << ShortList(
                     {reply->overruled().begin(), reply->overruled().end()})
              << " has no effect, since a player's own entry holds; edit that, "
                 "and ask for a recheck\n";
  }
  return kDone;
}

}  // namespace nashd
