// traffic GAME: plays a game whose costs are formulas, and prints the bytes on
// the busiest link, on all links and in the largest message, and the longest
// chain of messages that each had to wait for the one before.

#include <deque>
#include <iostream>

#include "agent/cost/meter.h"
#include "agent/file/game_file.h"
#include "agent/methods/methods.h"
#include "agent/seek/seeker.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto file =
      nashd::GameFile::Read(argv[1], nashd::Secrets::OfAll()).value();
  const auto game = file.Build().value();
  const nashd::Cancellation never;
  std::deque<nashd::Seeker> seekers;
  std::vector<std::unique_ptr<nashd::Meter>> meters;
  for (int i = 0; i < game->size(); ++i) {
    seekers.emplace_back(nashd::MakeMethod({game, i}),
                         nashd::Seeker::Start{game->players[i].start});
    meters.push_back(
        nashd::Meter::Create(game, i, file.costs[i], never, nullptr).value());
  }
  // In each pass, every message travels one hop and measuring takes no time.
  std::map<std::pair<int, int>, size_t> bytes;
  size_t largest = 0;
  int hops = 0;
  for (;; ++hops) {
    std::vector<std::pair<int, nashd::Seeker::Outgoing>> in_flight;
    for (nashd::Seeker& seeker : seekers) {
      while (const nashd::Request* request = seeker.request()) {
        const nashd::Meter::Reading reading =
            meters[seeker.self()]->Measure(*request);
        seeker.TakeCosts(reading.costs.value(), reading.measurements);
      }
      for (auto& outgoing : seeker.TakeOutgoing())
        in_flight.emplace_back(seeker.self(), std::move(outgoing));
    }
    if (in_flight.empty()) break;
    for (const auto& [from, outgoing] : in_flight) {
      const size_t size = outgoing.message->ByteSizeLong();
      bytes[{from, outgoing.to}] += size;
      largest = std::max(largest, size);
      seekers[outgoing.to].Deliver(from, outgoing.message);
    }
  }
  size_t busiest = 0, total = 0;
  for (const auto& [link, count] : bytes) {
    busiest = std::max(busiest, count);
    total += count;
  }
  std::cout << busiest << " " << total << " " << largest << " " << hops << "\n";
}
