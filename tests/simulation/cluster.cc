#include "tests/simulation/cluster.h"

#include <algorithm>

namespace nashd {

Cluster::Cluster(std::shared_ptr<const Game> game, CostFunction cost,
                 const Options& options)
    : game_(std::move(game)),
      cost_(std::move(cost)),
      options_(options),
      random_(options.seed, -1),
      machines_(game_->size()) {
  for (int from = 0; from < game_->size(); ++from) {
    for (const int to : game_->graph.out[from]) links_.push_back({from, to});
  }
}

void Cluster::Boot(int player) {
  Machine& machine = machines_[player];
  // Small, so that checkpoints happen all the time.
  const size_t compaction_bytes = random_.Below(3000);
  machine.journal = Journal::Open(std::make_unique<MemoryDisk>(machine.platter),
                                  compaction_bytes)
                        .value();
  std::vector<local::Record> records =
      RecoveredRecords(*machine.journal).value();
  if (options_.bug == Bug::kRecoverySkipsLastRecord && records.size() > 1)
    records.pop_back();
  machine.node =
      std::make_unique<Node>(SeatOf(game_, player, options_.constraints),
                             game_->players[player].start);
  if (!records.empty()) {
    machine.node->Recover(*machine.journal, {}, records);
  } else if (!machine.node->Keep(*machine.journal, {}).ok()) {
    return Crash(player);
  }
  Pump(player);
}

void Cluster::Crash(int player) {
  ++crashes_;
  machines_[player].node.reset();
  for (Link& link : links_) {
    // What it had sent may still arrive.
    if (link.from == player && random_.Below(2) == 0) link.is_open = false;
    if (link.to == player || (link.from == player && link.is_open)) Break(link);
  }
}

void Cluster::Break(Link& link) {
  link = {link.from, link.to, false, link.is_partitioned};
  if (const auto& sender = machines_[link.from].node)
    sender->Disconnect(link.to);
}

void Cluster::Pump(int player) {
  if (options_.bug == Bug::kSendsBeforeStoring) Send(player);
  if (!machines_[player].node->Commit(random_.Below(20) == 0).ok())
    return Crash(player);
  Send(player);
}

void Cluster::Send(int player) {
  Node& node = *machines_[player].node;
  for (Link& link : links_) {
    if (!link.is_open) continue;
    if (link.from == player) {
      v1::Push push;
      node.FillPush(link.to, push);
      for (const v1::Packet& packet : push.packets()) {
        const auto first =
            sent_
                .emplace(std::tuple(player, link.to, packet.epoch(),
                                    packet.sequence()),
                         packet.message())
                .first;
        has_contradiction_ =
            has_contradiction_ || first->second != packet.message();
        link.packets.push_back(packet);
      }
    } else if (link.to == player) {
      const v1::Receipt& receipt = node.ReceiptFor(link.from);
      const std::string text = "+" + receipt.SerializeAsString();
      if (std::exchange(link.last_receipt, text) != text)
        link.receipts.push_back(receipt);
    }
  }
}

bool Cluster::Work(int player) {
  const std::unique_ptr<Node>& node = machines_[player].node;
  if (!node) {
    Boot(player);
    return true;
  }
  const Request* request = node->seeker().request();
  if (request == nullptr) return false;
  ++requests_;
  node->TakeCosts(Answer(node->seeker().seat(), *request, cost_),
                  std::ssize(request->actions));
  Pump(player);
  return true;
}

bool Cluster::Carry(Link& link) {
  Node* sender = machines_[link.from].node.get();
  Node* receiver = machines_[link.to].node.get();
  if (link.is_partitioned || receiver == nullptr) return false;
  if (!link.receipts.empty() && link.is_open &&
      (link.packets.empty() || random_.Below(4) == 0)) {
    const v1::Receipt receipt = link.receipts.front();
    link.receipts.pop_front();
    if (!sender->TakeReceipt(link.to, receipt).ok()) Break(link);
    Pump(link.from);
  } else if (!link.packets.empty()) {
    const v1::Packet packet = link.packets.front();
    link.packets.pop_front();
    if (!receiver->Receive(link.from, packet).ok()) Break(link);
    Pump(link.to);
  } else if (!link.is_open && sender != nullptr) {
    Break(link);
    link.is_open = true;
    Pump(link.to);
  } else {
    return false;
  }
  return true;
}

void Cluster::Fault() {
  const int player = random_.Below(machines_.size());
  Machine& machine = machines_[player];
  Link& link = links_[random_.Below(links_.size())];
  const auto any_of = [&](auto& queue) {
    return queue.begin() + random_.Below(queue.size());
  };
  switch (random_.Below(options_.loses_state ? 11 : 7)) {
    case 0:
      return Crash(player);
    case 1:
      machine.platter.tear_at = random_.Uniform();
      return;
    case 2:
      return Break(link);
    case 3:
      link.is_partitioned = !link.is_partitioned && random_.Below(3) == 0;
      return;
    case 4:
      if (!link.packets.empty())
        link.packets.push_back(v1::Packet(*any_of(link.packets)));
      return;
    case 5:
      if (!link.receipts.empty())
        link.receipts.push_back(v1::Receipt(*any_of(link.receipts)));
      return;
    case 6:  // A later packet shows the gap; losing the last is a broken
             // stream.
      if (link.packets.size() > 1 &&
          link.packets.back().sequence() > link.packets.front().sequence()) {
        link.packets.pop_front();
      }
      return;
    case 7:
      machine.backup = machine.platter;
      return;
    case 8:
      machine.platter = machine.backup;
      return Crash(player);
    case 9:
      machine.platter = {};
      return Crash(player);
    default:
      if (std::optional<std::string>& bytes = machine.platter.bytes) {
        const size_t synced = machine.platter.synced;
        bytes->resize(synced + random_.Below(bytes->size() - synced + 1));
        bytes->append(random_.Below(30), '\0');
      }
      return Crash(player);
  }
}

void Cluster::Disturb(int steps) {
  const int calm = 5 << random_.Below(5);
  for (int step = 0; step < steps; ++step) {
    if (!links_.empty() && random_.Below(calm) == 0) Fault();
    if (links_.empty() || random_.Below(3) == 0) {
      Work(random_.Below(machines_.size()));
    } else {
      Carry(links_[random_.Below(links_.size())]);
    }
  }
}

bool Cluster::Heal(int steps) {
  for (Link& link : links_) link.is_partitioned = false;
  for (Machine& machine : machines_) machine.platter.tear_at.reset();
  for (int step = 0; step < steps; ++step) {
    bool is_busy = false;
    for (int i = 0; i < game_->size(); ++i) is_busy = Work(i) || is_busy;
    for (Link& link : links_) is_busy = Carry(link) || is_busy;
    if (!is_busy) return true;
  }
  return false;
}

void Cluster::Garble(absl::string_view damage) {
  std::vector<char*> bytes;
  for (Link& link : links_) {
    for (v1::Packet& packet : link.packets) {
      for (char& byte : *packet.mutable_message()) bytes.push_back(&byte);
    }
  }
  for (size_t at = 0; damage.size() >= 2 && !bytes.empty();
       damage.remove_prefix(2)) {
    at = (at + static_cast<unsigned char>(damage[0])) % bytes.size();
    *bytes[at] = damage[1];
  }
}

Solution Cluster::solution() const {
  Solution solution;
  for (const Machine& machine : machines_)
    solution.Add(machine.node->seeker().progress());
  return solution;
}

int64_t Cluster::highest_epoch() const {
  int64_t epoch = 0;
  for (const Machine& machine : machines_)
    epoch = std::max(epoch, machine.node->epoch());
  return epoch;
}

}  // namespace nashd
