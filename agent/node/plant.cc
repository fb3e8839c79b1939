#include "agent/node/plant.h"

#include <algorithm>

#include "agent/game/shares.h"

namespace nashd {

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

void Plant::Aim(const Action& result, int64_t as_of,
                const std::vector<int>& directions) {
  if (state_.low_size() != std::ssize(result)) state_.clear_taken();
  state_.mutable_result()->Assign(result.begin(), result.end());
  state_.mutable_directions()->Assign(directions.begin(), directions.end());
  state_.set_result_as_of(as_of);
  state_.set_lacks_result(false);
}

void Plant::NoteAttempt(const local::Announced& given) {
  if (state_.low_size() != given.action_size()) return state_.clear_taken();
  for (int j = 0; j < given.action_size(); ++j) {
    state_.set_low(j, std::min(state_.low(j), given.action(j)));
    state_.set_high(j, std::max(state_.high(j), given.action(j)));
  }
}

void Plant::NoteTaken(const local::Announced& taken) {
  *state_.mutable_taken() = taken;
  *state_.mutable_low() = *state_.mutable_high() = taken.action();
}

std::optional<local::Announced> Plant::Interim(const ActionSet& set) const {
  const Action ceiling = Ceiling(false);
  local::Announced interim;
  interim.set_interim(true);
  bool is_needed = false;
  for (int j = 0; j < state_.result_size(); ++j) {
    const double result = state_.result(j), direction = state_.directions(j);
    const double old = ceiling.empty() ? std::clamp(0.0, set.min[j], set.max[j])
                                       : state_.taken().action(j);
    interim.add_action(direction * old < direction * result ? old : result);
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
       is_result(state_.low()) && is_result(state_.high())))
    return std::nullopt;
  local::Announced result;
  *result.mutable_action() = state_.result();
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
