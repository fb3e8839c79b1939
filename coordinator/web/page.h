#ifndef COORDINATOR_WEB_PAGE_H_
#define COORDINATOR_WEB_PAGE_H_

#include <string>

#include "agent/game/game.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

// What the page draws, as JSON, with the history thinned to a fixed size. It is
// private to the page. `game` may be null; `settings` is shown as it is.
std::string ViewJson(const v1::GameStatus& status, const Game* game,
                     const std::string& settings = "");

// One self-contained page. With a view it is a report. With "null" it is the
// dashboard, which fetches its views from the relative URL "view".
std::string Page(const std::string& view_json);

}  // namespace nashd

#endif  // COORDINATOR_WEB_PAGE_H_
