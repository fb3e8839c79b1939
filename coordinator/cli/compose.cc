#include <filesystem>
#include <iostream>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "agent/file/writer.h"
#include "agent/game/private_formulas.h"
#include "coordinator/cli/commands.h"
#include "coordinator/local/job.h"

namespace nashd {
namespace {

namespace fs = std::filesystem;

// Inside every container, and the coordinator's on the host.
constexpr int kPort = 7100;
constexpr int kMaxContainers = 500;

// No `version` and no top-level `name`, so that Compose 1.29 and 2 both take
// it.
constexpr absl::string_view kHead = R"(# Written by `nashctl compose`.
x-nashd: &nashd
  image: $${NASHD_IMAGE:-nashd}
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
$0
services:
  coordinator:
    <<: *nashd
$1    command: [nashd-coordinator, --listen, "0.0.0.0:7100", --insecure,
              --http, "0.0.0.0:7080", --state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:7100:7100", "127.0.0.1:7080:7080"]
    volumes: ["coordinator-state:/var/lib/nashd"]
)";

constexpr absl::string_view kNoOutsideNames =
    R"(  # Ask no outside server about a player that is away, so that it fails at once.
  dns: [127.0.0.1]
)";

constexpr absl::string_view kBuild = R"(    build:
      context: '$0'
      dockerfile: docker/Dockerfile
      args:
        BASE: $${NASHD_BASE:-debian:12-slim}
        BUILD_BASE: $${NASHD_BUILD_BASE:-debian:12-slim}
        EXTRA_PACKAGES: '$1'
)";

constexpr absl::string_view kPlayer = R"(  $0:
    <<: *nashd
    depends_on: [coordinator]
    command: [nashd, --game, /game/game.yaml, --player, "$1",
              --listen, "0.0.0.0:7100", --insecure,
              $3--state-dir, /var/lib/nashd]
    ports: ["127.0.0.1:$2:7100"]
    volumes: ["./players/$0:/game:ro", "$0-state:/var/lib/nashd"]
)";

// Host names: lower-case ASCII, and all different.
std::vector<std::string> ServiceNames(const Game& game) {
  // YAML would read some of these as other things than text.
  std::set<std::string> taken = {"coordinator", "localhost", "null",
                                 "true",        "false",     "yes",
                                 "no",          "on",        "off"};
  std::vector<std::string> names;
  for (const Player& player : game.players) {
    std::string stem = absl::ascii_isalpha(player.name[0]) ? "" : "p";
    for (const char c : player.name.substr(0, 40)) {
      stem += absl::ascii_isalnum(c) ? absl::ascii_tolower(c) : '-';
    }
    while (stem.ends_with('-')) stem.pop_back();
    std::string name = stem;
    for (int copy = 2; !taken.insert(name).second; ++copy)
      name = absl::StrCat(stem, "-", copy);
    names.push_back(name);
  }
  return names;
}

// Copies the files that a program's command line names, and rewrites it to suit
// the container.
absl::Status BringProgram(
    const fs::path& source, const fs::path& folder,
    google::protobuf::RepeatedPtrField<std::string>& arguments,
    bool& needs_python) {
  for (int k = 0; k < arguments.size(); ++k) {
    const fs::path named = fs::path(arguments[k]).lexically_normal();
    if (k == 0 && absl::StartsWith(named.filename().string(), "python")) {
      arguments[k] = "python3";
    }
    needs_python =
        needs_python || arguments[k] == "python3" || named.extension() == ".py";
    std::error_code error;
    if (arguments[k] == "python3" ||
        !fs::is_regular_file(source / named, error))
      continue;
    const bool is_outside = named.is_absolute() || *named.begin() == "..";
    const fs::path inside =
        is_outside ? absl::StrCat("file", k) / named.filename() : named;
    RETURN_IF_ERROR(MakeFolder((folder / inside).parent_path()));
    fs::copy_file(source / named, folder / inside,
                  fs::copy_options::overwrite_existing, error);
    if (error)
      return Failure("cannot copy ", (source / named).string(), ": ",
                     error.message());
    if (is_outside) arguments[k] = inside.string();
  }
  return absl::OkStatus();
}

// Empty unless this program still sits in the build folder of its source.
std::string BuildSection(const fs::path& out, bool needs_python) {
  std::error_code error;
  const fs::path source = fs::read_symlink("/proc/self/exe", error)
                              .parent_path()
                              .parent_path()
                              .parent_path();
  if (!fs::exists(source / "docker/Dockerfile", error)) return "";
  return absl::Substitute(
      kBuild,
      absl::StrReplaceAll(fs::proximate(source, out, error).string(),
                          {{"'", "''"}, {"$", "$$"}}),
      needs_python ? "python3" : "");
}

}  // namespace

Outcome ComposeCommand(const Arguments& arguments,
                       const Cancellation& /*interruption*/) {
  ASSIGN_OR_RETURN(GameFile file,
                   GameFile::Read(arguments.game, Secrets::OfAll()));
  ASSIGN_OR_RETURN(const Job job, Job::From(std::move(file)));
  if (job.game->size() > kMaxContainers) {
    return BadInput("a testbed has one container per player, up to a limit of ",
                    kMaxContainers);
  }
  const fs::path out = arguments.out;
  const std::string compose_file = out / "docker-compose.yml";
  if (const auto old = ReadFile(compose_file, 1 << 24);
      old.ok() && !absl::StartsWith(*old, kHead.substr(0, kHead.find('\n')))) {
    return BadInput(compose_file,
                    " was not written by nashctl; choose another --out");
  }
  const std::vector<std::string> services = ServiceNames(*job.game);
  local::Setup setup;
  *setup.mutable_game() = job.file.spec;
  for (int i = 0; i < job.game->size(); ++i) {
    if (!job.game->players[i].is_reachable) continue;
    setup.mutable_game()->mutable_players(i)->set_address(
        absl::StrCat(services[i], ":", kPort));
  }
  std::string players, volumes = "\nvolumes:\n  coordinator-state:\n";
  bool needs_python = false, only_formulas = true;
  for (int i = 0; i < job.game->size(); ++i) {
    const fs::path folder = out / "players" / services[i];
    RETURN_IF_ERROR(MakeFolder(folder));
    setup.set_player(job.game->players[i].name);
    local::Cost& cost = *setup.mutable_cost() = job.file.costs[i];
    DropUnusedParameters(cost);
    only_formulas = only_formulas &&
                    cost.backend() == local::Cost::BACKEND_EXPRESSION &&
                    cost.on_equilibrium().empty();
    RETURN_IF_ERROR(BringProgram(cost.folder(), folder,
                                 *cost.mutable_on_equilibrium(), needs_python));
    if (RunsProgram(cost)) {
      RETURN_IF_ERROR(BringProgram(cost.folder(), folder,
                                   *cost.mutable_target(), needs_python));
    }
    // A whole table could hold other players' columns.
    for (const local::Cost::Parameter& parameter : cost.parameters()) {
      if (!parameter.is_column()) continue;
      RETURN_IF_ERROR(
          WriteFile(folder / TableFileOf(parameter), WriteTable(parameter)));
    }
    RETURN_IF_ERROR(WriteFile(folder / "game.yaml", WriteGameFile(setup)));
    absl::SubstituteAndAppend(
        &players, kPlayer, services[i], setup.player(), kPort + 1 + i,
        // A file with one player would wait for a game to be applied.
        job.game->size() > 1 ? R"(--coordinator, "coordinator:7100", )" : "");
    absl::StrAppend(&volumes, "  ", services[i], "-state:\n");
  }
  const std::string build = BuildSection(out, needs_python);
  RETURN_IF_ERROR(WriteFile(
      compose_file,
      absl::Substitute(kHead, only_formulas ? kNoOutsideNames : "", build) +
          players + volumes));
  std::cout << "Start the testbed with: docker compose -f '" << compose_file
            << "' up --build\n"
            << (build.empty() ? "It needs the image 'nashd', built from the "
                                "source's docker/Dockerfile.\n"
                              : "");
  return kDone;
}

}  // namespace nashd
