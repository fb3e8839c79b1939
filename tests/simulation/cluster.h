#ifndef TESTS_SIMULATION_CLUSTER_H_
#define TESTS_SIMULATION_CLUSTER_H_

#include <deque>
#include <map>
#include <tuple>

#include "agent/node/node.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/memory_disk.h"

namespace nashd {

// The production Node and Journal of every player, on a simulated network and
// simulated disks. All choices come from one seed.
class Cluster {
 public:
  // Planted on purpose, to show that the checks can fail.
  enum class Bug { kNone, kRecoverySkipsLastRecord, kSendsBeforeStoring };

  struct Options {
    uint64_t seed = 0;
    // Also cuts the power, wipes disks and restores old copies of them.
    bool loses_state = false;
    Bug bug = Bug::kNone;
    Constraints constraints;
  };

  Cluster(std::shared_ptr<const Game> game, CostFunction cost,
          const Options& options);

  // Runs amid delay, loss, duplication, partitions, crashes and torn writes.
  void Disturb(int steps);
  // Ends all faults and runs until nothing is left to do. False if that takes
  // more than `steps`.
  bool Heal(int steps);
  // Overwrites bytes of the packets in flight, as a faulty peer might. `damage`
  // holds pairs: how far to skip, and what to write.
  void Garble(absl::string_view damage);

  Solution solution() const;
  int64_t highest_epoch() const;
  int crashes() const { return crashes_; }
  int64_t requests() const { return requests_; }
  // Whether anyone ever sent two different messages under one number.
  bool has_contradiction() const { return has_contradiction_; }

 private:
  struct Machine {
    Platter platter, backup;
    std::unique_ptr<Journal> journal;
    // Null while it is down.
    std::unique_ptr<Node> node;
  };
  struct Link {
    int from, to;
    bool is_open = false, is_partitioned = false;
    std::deque<v1::Packet> packets;
    std::deque<v1::Receipt> receipts;
    std::string last_receipt;
  };

  // Each returns whether it found something to do.
  bool Work(int player);
  bool Carry(Link& link);

  void Boot(int player);
  void Crash(int player);
  void Break(Link& link);
  void Fault();
  // What the daemon does after every input: store, then send.
  void Pump(int player);
  void Send(int player);

  std::shared_ptr<const Game> game_;
  CostFunction cost_;
  Options options_;
  Random random_;
  std::deque<Machine> machines_;
  std::vector<Link> links_;
  std::map<std::tuple<int, int, int64_t, int64_t>, std::string> sent_;
  int crashes_ = 0;
  int64_t requests_ = 0;
  bool has_contradiction_ = false;
};

}  // namespace nashd

#endif  // TESTS_SIMULATION_CLUSTER_H_
