#include "agent/node/roll_call.h"

#include <set>

#include "agent/base/text.h"
#include "agent/game/agreement.h"

namespace nashd {
namespace {

using Neighbour = local::RunState::Neighbour;
using Neighbours = google::protobuf::RepeatedPtrField<Neighbour>;

// The year 9999, in milliseconds since 1970.
constexpr int64_t kLatestTime = 253'402'300'799'000;

Neighbour* FindNeighbour(Neighbours& neighbours, int player) {
  const auto found =
      std::find_if(neighbours.begin(), neighbours.end(),
                   [&](const Neighbour& n) { return n.player() == player; });
  return found == neighbours.end() ? nullptr : &*found;
}

void AddNeighbour(Neighbours& neighbours, int player, bool answers_roll_calls) {
  if (FindNeighbour(neighbours, player) != nullptr) return;
  Neighbour& neighbour = *neighbours.Add();
  neighbour.set_player(player);
  neighbour.set_answers_roll_calls(answers_roll_calls);
}

bool IsValidEntry(const v1::RollCall::Entry& entry) {
  return (entry.has_good() || entry.has_edited()) &&
         entry.good().min_size() <= kMaxActionSize &&
         entry.edited().min_size() <= kMaxActionSize;
}

}  // namespace

absl::Status RollCall::Check(const Game& outline, const v1::Message& message) {
  const auto is_player = [&](int player) {
    return player >= 0 && player < outline.size();
  };
  const v1::RollCall& call = message.roll_call();
  const v1::Opening& opening = message.opening();
  const bool is_sound =
      call.entries_size() < outline.size() &&
      std::ranges::all_of(call.entries(),
                          [&](const auto& entry) {
                            return is_player(entry.player()) &&
                                   IsValidEntry(entry);
                          }) &&
      std::ranges::all_of(call.claims(),
                          [&](const auto& claim) {
                            return is_player(claim.by()) &&
                                   is_player(claim.about());
                          }) &&
      (opening.actions().empty() || opening.actions_size() == outline.size()) &&
      opening.as_of() >= 0 && opening.as_of() <= kLatestTime &&
      std::ranges::all_of(opening.refusals(), [](const auto& refusal) {
        return Printable(refusal.why(), 2000) == refusal.why();
      });
  return is_sound ? absl::OkStatus() : BadInput("its roll call is absurd");
}

void RollCall::Merge(const v1::RollCall& more) {
  const bool is_first = !state_.has_gathered();
  v1::RollCall& gathered = *state_.mutable_gathered();
  gathered.set_held_digest(is_first ||
                                   gathered.held_digest() == more.held_digest()
                               ? more.held_digest()
                               : 0);
  gathered.set_has_first_release(gathered.has_first_release() ||
                                 more.has_first_release());
  gathered.mutable_entries()->MergeFrom(more.entries());
  // Of equal claims the first player's stays, whichever came first.
  auto& claims = *gathered.mutable_claims();
  claims.MergeFrom(more.claims());
  const auto key = [](const v1::RollCall::Claim& claim) {
    return std::pair(claim.about(), claim.digest());
  };
  std::sort(claims.begin(), claims.end(), [&](const auto& a, const auto& b) {
    return std::pair(key(a), a.by()) < std::pair(key(b), b.by());
  });
  claims.erase(std::unique(claims.begin(), claims.end(),
                           [&](const auto& a, const auto& b) {
                             return key(a) == key(b);
                           }),
               claims.end());
  auto& entries = *gathered.mutable_entries();
  std::sort(
      entries.pointer_begin(), entries.pointer_end(),
      [](const auto* a, const auto* b) { return a->player() < b->player(); });
}

void RollCall::Answer(const v1::RollCall& own, int64_t time) {
  state_.set_time(time);
  Merge(own);
}

void RollCall::MeetSender(int from, bool answers_roll_calls) {
  AddNeighbour(*state_.mutable_senders(), from, answers_roll_calls);
  if (answers_roll_calls || outline_.graph.inward.parent[from] != self_) return;
  v1::RollCall theirs;
  theirs.set_has_first_release(true);
  Merge(theirs);
}

bool RollCall::NeedsToMeet(int to) const {
  return (outline_.graph.inward.parent[self_] == to ||
          outline_.graph.outward.parent[to] == self_) &&
         FindNeighbour(*state_.mutable_receivers(), to) == nullptr;
}

void RollCall::MeetReceiver(int to, bool answers_roll_calls) {
  AddNeighbour(*state_.mutable_receivers(), to, answers_roll_calls);
}

bool RollCall::Deliver(int from, const v1::Message& message) {
  Neighbour* sender = FindNeighbour(*state_.mutable_senders(), from);
  if (sender == nullptr || !sender->answers_roll_calls()) return false;
  if (message.has_opening()) {
    if (outline_.graph.outward.parent[self_] != from || state_.has_opening())
      return false;
    Open(message.opening());
    return true;
  }
  if (outline_.graph.inward.parent[from] != self_ || sender->has_roll_call())
    return false;
  sender->set_has_roll_call(true);
  Merge(message.roll_call());
  return true;
}

std::vector<int> RollCall::MissingChildren() const {
  std::set<int> heard;
  for (const Neighbour& sender : state_.senders()) {
    if (sender.has_roll_call() || !sender.answers_roll_calls())
      heard.insert(sender.player());
  }
  std::vector<int> missing = outline_.graph.inward.children[self_];
  std::erase_if(missing, [&](int child) { return heard.contains(child); });
  return missing;
}

const v1::RollCall* RollCall::Complete() {
  return self_ == 0 && state_.has_time() && !state_.has_opening() &&
                 MissingChildren().empty()
             ? &state_.gathered()
             : nullptr;
}

void RollCall::Flush(std::vector<Seeker::Outgoing>& outgoing) {
  if (!state_.has_time()) return;
  const Graph& graph = outline_.graph;
  if (Neighbour* parent = FindNeighbour(*state_.mutable_receivers(),
                                        graph.inward.parent[self_]);
      parent != nullptr && !parent->has_roll_call() &&
      MissingChildren().empty()) {
    parent->set_has_roll_call(true);
    auto message = std::make_shared<v1::Message>();
    message->mutable_roll_call()->Swap(state_.mutable_gathered());
    if (parent->answers_roll_calls())
      outgoing.push_back({parent->player(), std::move(message)});
  }
  if (const Neighbour* parent =
          FindNeighbour(*state_.mutable_senders(), graph.outward.parent[self_]);
      parent != nullptr && !parent->answers_roll_calls() &&
      !state_.has_opening()) {
    state_.mutable_opening()->set_has_first_release(true);
    state_.mutable_opening()->set_as_of(state_.time());
  }
  std::shared_ptr<v1::Message> message;
  for (Neighbour& child : *state_.mutable_receivers()) {
    if (!state_.has_opening() || child.has_opening() ||
        graph.outward.parent[child.player()] != self_)
      continue;
    child.set_has_opening(true);
    if (!message) {
      message = std::make_shared<v1::Message>();
      *message->mutable_opening() = state_.opening();
    }
    if (child.answers_roll_calls())
      outgoing.push_back({child.player(), message});
  }
}

std::vector<int> RollCall::WaitingFor() const {
  if (state_.has_opening()) return {};
  const std::vector<int> missing = MissingChildren();
  return missing.empty() && self_ > 0
             ? std::vector{outline_.graph.outward.parent[self_]}
             : missing;
}

}  // namespace nashd
