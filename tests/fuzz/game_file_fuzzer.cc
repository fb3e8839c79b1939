#include "agent/cost/meter.h"
#include "agent/file/game_file.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const auto file = nashd::GameFile::Parse({data, size}, "game.yaml",
                                           nashd::Secrets::OfAll());
  if (!file.ok() || file->spec.players_size() > 100) return 0;
  const auto game = file->Build();
  if (!game.ok()) return 0;

  for (int i = 0; i < (*game)->size(); ++i) {
    nashd::Meter::Check(**game, i, file->costs[i]).IgnoreError();
  }
  return 0;
}
