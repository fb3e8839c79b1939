#ifndef COORDINATOR_RESULT_FORMAT_H_
#define COORDINATOR_RESULT_FORMAT_H_

#include <string>

#include "nashd/v1/coordinator.pb.h"

// A status as people and programs read it. All end with a line feed.
namespace nashd {

std::string GameTable(const v1::GameStatus& status);
std::string AgentTable(const v1::AgentStatus& status);

// The result object. What has not been measured is null.
std::string ResultJson(const v1::GameStatus& status);
// Any message in protobuf's JSON form, with its fields' own names.
std::string MessageJson(const google::protobuf::Message& message);

// The players' actions: a row per component, a column per player.
std::string ActionsCsv(const v1::GameStatus& status);
// The players' history: a row per round and player, a column per component.
std::string TraceCsv(const v1::GameStatus& status);

}  // namespace nashd

#endif  // COORDINATOR_RESULT_FORMAT_H_
