#include "agent/game/revision_text.h"

#include <google/protobuf/util/message_differencer.h>

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

using google::protobuf::util::MessageDifferencer;

// By what has happened to them.
std::map<std::string, std::vector<std::string>> PlayersChanged(
    const v1::Assignment& before, const v1::Assignment& after) {
  std::map<std::string, const v1::Player*> earlier;
  for (const v1::Player& player : before.game().players())
    earlier[player.name()] = &player;
  std::set<std::string> was_absent, is_absent;
  for (const auto& absentee : before.absent())
    was_absent.insert(absentee.player());
  for (const auto& absentee : after.absent())
    is_absent.insert(absentee.player());
  std::map<std::string, std::vector<std::string>> changed;
  for (const v1::Player& player : after.game().players()) {
    const std::string& name = player.name();
    const auto old = earlier.extract(name);
    if (!old) changed["added"].push_back(name);
    if (old && old.mapped()->address() != player.address())
      changed["at a new address"].push_back(name);
    if (was_absent.contains(name) != is_absent.contains(name))
      changed[is_absent.contains(name) ? "absent" : "back"].push_back(name);
  }
  for (const auto& [name, player] : earlier) changed["dropped"].push_back(name);
  return changed;
}

}  // namespace

std::string DescribeRevision(const v1::Assignment& before,
                             const v1::Assignment& after) {
  std::vector<std::string> parts;
  for (const auto& [what, names] : PlayersChanged(before, after))
    parts.push_back(absl::StrCat(what, ": ", ShortList(names)));
  const google::protobuf::Descriptor& keys = *v1::Game::descriptor();
  for (int k = 0; k < keys.field_count() && before.has_game(); ++k) {
    if (keys.field(k)->number() == v1::Game::kPlayersFieldNumber ||
        MessageDifferencer().CompareWithFields(
            before.game(), after.game(), {keys.field(k)}, {keys.field(k)}))
      continue;
    parts.push_back(absl::StrCat("changed: ", keys.field(k)->name()));
  }
  return Printable(
      absl::StrCat("revision ", after.revision(), " has ",
                   after.game().players_size(), " players",
                   parts.empty() ? "" : "; ", absl::StrJoin(parts, "; ")),
      2000);
}

}  // namespace nashd
