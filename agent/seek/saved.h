#ifndef AGENT_SEEK_SAVED_H_
#define AGENT_SEEK_SAVED_H_

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/common.hpp>
#include <cereal/types/deque.hpp>
#include <cereal/types/list.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/memory.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>
#include <string>

#include "agent/numeric/action_set.h"

// State as bytes. Every class with state lists it in a `serialize` member,
// which cereal calls in both directions.
namespace nashd {

template <typename Archive>
void serialize(Archive& archive, Constraint& row) {
  archive(row.weights, row.at_most);
}

template <typename Archive>
void serialize(Archive& archive, ActionSet& set) {
  archive(set.min, set.max, set.sum, set.constraints);
}

template <typename... State>
std::string ToBytes(const State&... state) {
  std::ostringstream bytes;
  cereal::PortableBinaryOutputArchive archive(bytes);
  archive(state...);
  return bytes.str();
}

// False if `saved` is malformed; `state` is then of no use.
template <typename... State>
bool FromBytes(const std::string& saved, State&... state) {
  std::istringstream bytes(saved);
  try {
    cereal::PortableBinaryInputArchive archive(bytes);
    archive(state...);
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace nashd

#endif  // AGENT_SEEK_SAVED_H_
