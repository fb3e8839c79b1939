// Prints the microseconds that one evaluation of the first player's cost takes.
// usage: formula_speed GAME

#include <chrono>
#include <iostream>

#include "agent/cost/meter.h"
#include "agent/file/game_file.h"

int main(int argc, char** argv) {
  constexpr int kBatch = 100, kRequests = 5000;
  const auto file =
      nashd::GameFile::Read(argc > 1 ? argv[1] : "", nashd::Secrets::OfAll());
  if (!file.ok() || !file->Build().ok()) return 2;
  const auto game = *file->Build();
  const nashd::Cancellation never;
  const auto meter =
      nashd::Meter::Create(game, 0, file->costs[0], never, nullptr);
  if (!meter.ok()) return 2;
  const nashd::Profile start = game->Start();
  const nashd::Request request{.profile = start,
                               .actions = {kBatch, game->players[0].start}};
  const auto began = std::chrono::steady_clock::now();
  for (int k = 0; k < kRequests; ++k) (*meter)->Measure(request);
  const std::chrono::duration<double, std::micro> taken =
      std::chrono::steady_clock::now() - began;
  std::cout << taken.count() / (kBatch * kRequests) << "\n";
}
