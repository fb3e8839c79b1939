#include "agent/node/plant.h"

#include <algorithm>

#include "agent/game/shares.h"

namespace nashd {
namespace {

using PartList = google::protobuf::RepeatedPtrField<local::PartValues>;

bool AreSameParts(const PartList& a, const PartList& b) {
  return std::ranges::equal(
      a, b, [](const local::PartValues& x, const local::PartValues& y) {
        return x.name() == y.name() &&
               std::ranges::equal(x.values(), y.values());
      });
}

// Gives each of `parts` that `from` has the value that it has there.
void CopyComponent(const PartList& from, int component, PartList& parts) {
  for (local::PartValues& part : parts) {
    const auto same =
        std::ranges::find(from, part.name(), &local::PartValues::name);
    if (same != from.end() && component < same->values_size())
      part.set_values(component, same->values(component));
  }
}

}  // namespace

void Plant::Connect(uint32_t program) {
  if (state_.has_program() && state_.program() != program) {
    if (is_known()) {
      state_.mutable_taken()->set_interim(true);
    } else {
      state_.clear_taken();
    }
  }
  state_.set_program(program);
}

void Plant::Aim(const local::Announced& result, int64_t as_of,
                const std::vector<int>& directions) {
  if (state_.low_size() != result.action_size()) state_.clear_taken();
  *state_.mutable_result() = result.action();
  *state_.mutable_result_parts() = result.parts();
  state_.mutable_directions()->Assign(directions.begin(), directions.end());
  state_.set_result_as_of(as_of);
  state_.set_lacks_result(false);
}

void Plant::NoteAttempt(const local::Announced& given) {
  if (state_.low_size() != given.action_size()) return state_.clear_taken();
  // The same net may be made of other parts, so it is due the result again.
  if (state_.has_taken() &&
      !AreSameParts(given.parts(), state_.taken().parts()))
    state_.mutable_taken()->set_interim(true);
  for (int j = 0; j < given.action_size(); ++j) {
    state_.set_low(j, std::min(state_.low(j), given.action(j)));
    state_.set_high(j, std::max(state_.high(j), given.action(j)));
  }
}

void Plant::NoteTaken(const local::Announced& taken) {
  *state_.mutable_taken() = taken;
  *state_.mutable_low() = *state_.mutable_high() = taken.action();
}

std::optional<local::Announced> Plant::Interim(
    const local::Announced& rest) const {
  const Action ceiling = Ceiling(false);
  local::Announced interim;
  interim.set_interim(true);
  *interim.mutable_parts() = state_.result_parts();
  bool is_needed = false;
  for (int j = 0; j < state_.result_size(); ++j) {
    const double result = state_.result(j), direction = state_.directions(j);
    const local::Announced& old = ceiling.empty() ? rest : state_.taken();
    const bool keeps_old = direction * old.action(j) < direction * result;
    interim.add_action(keeps_old ? old.action(j) : result);
    if (keeps_old) {
      CopyComponent(rest.parts(), j, *interim.mutable_parts());
      CopyComponent(old.parts(), j, *interim.mutable_parts());
    }
    is_needed |= ceiling.empty() ? direction != 0
                                 : direction * ceiling[j] > direction * result;
  }
  return is_needed ? std::optional(interim) : std::nullopt;
}

bool Plant::MayRaise(const local::Announced& interim,
                     const ActionSet& set) const {
  for (int j = 0; j < interim.action_size() && !is_known(); ++j) {
    const double direction = state_.directions(j);
    if (direction * interim.action(j) >
        std::min({0.0, direction * set.min[j], direction * set.max[j]}))
      return true;
  }
  return false;
}

std::optional<local::Announced> Plant::Final() const {
  const auto is_result = [&](const auto& action) {
    return std::ranges::equal(action, state_.result());
  };
  if (state_.result().empty() ||
      (!state_.taken().interim() && is_result(state_.taken().action()) &&
       is_result(state_.low()) && is_result(state_.high()) &&
       AreSameParts(state_.taken().parts(), state_.result_parts())))
    return std::nullopt;
  local::Announced result;
  *result.mutable_action() = state_.result();
  *result.mutable_parts() = state_.result_parts();
  return result;
}

bool Plant::WouldRise() const {
  const Action ceiling = Ceiling(false);
  for (int j = 0; j < state_.result_size(); ++j) {
    if (state_.directions(j) != 0 &&
        (ceiling.empty() ||
         state_.directions(j) * (state_.result(j) - ceiling[j]) > 0))
      return true;
  }
  return false;
}

Action Plant::Ceiling(bool with_result) const {
  if (!state_.has_taken()) return {};
  if (with_result) {
    Plant given = *this;
    if (const auto result = Final()) given.NoteAttempt(*result);
    return given.Ceiling(false);
  }
  Action ceiling(state_.high().begin(), state_.high().end());
  for (int j = 0; j < std::min(state_.low_size(), state_.directions_size());
       ++j) {
    if (state_.directions(j) < 0) ceiling[j] = state_.low(j);
    if (state_.directions(j) == 0) ceiling[j] = state_.taken().action(j);
  }
  return ceiling;
}

Action Plant::Most(const ActionSet& set) const {
  return MostUsing(set,
                   {state_.directions().begin(), state_.directions().end()},
                   {state_.result().begin(), state_.result().end()});
}

}  // namespace nashd
