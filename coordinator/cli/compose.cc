#include <filesystem>
#include <iostream>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "agent/game/address.h"
#include "coordinator/cli/commands.h"
#include "coordinator/cli/luggage.h"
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

// The variables that its headers take from whoever starts the testbed.
std::string EnvironmentLine(const local::Cost& cost) {
  std::set<std::string> names;
  for (const local::Cost::Header& header : cost.headers()) {
    if (header.has_env())
      names.insert(absl::StrCat("\"", absl::CEscape(header.env()), "\""));
  }
  return names.empty() ? ""
                       : absl::StrCat("    environment: [",
                                      absl::StrJoin(names, ", "), "]\n");
}

void WarnOfLoopback(const std::string& player, const local::Cost& cost) {
  std::optional<Address> server;
  if (cost.backend() == local::Cost::BACKEND_HTTP)
    server = Url::Parse(cost.target(0))->address;
  if (cost.backend() == local::Cost::BACKEND_GRPC)
    server = *Address::Parse(cost.target(0));
  if (!server || !(server->IsLoopback() || server->IsWildcard())) return;
  std::cerr << "nashctl: warning: the backend of '" << player << "' is at "
            << server->ToString()
            << ", which in a container is the container itself; give it an "
               "address that containers can reach\n";
}

// Empty unless this program still sits in the build folder of its source.
std::string BuildSection(const fs::path& out,
                         const std::set<std::string>& packages) {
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
      absl::StrJoin(packages, " "));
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
  std::set<std::string> packages;
  bool only_formulas = true;
  // The folders in it are open to all, and the engine needs no way through it.
  RETURN_IF_ERROR(MakeFolder(out / "players", 0700));
  for (int i = 0; i < job.game->size(); ++i) {
    setup.set_player(job.game->players[i].name);
    const local::Cost& cost = *setup.mutable_cost() = job.file.costs[i];
    only_formulas = only_formulas &&
                    cost.backend() == local::Cost::BACKEND_EXPRESSION &&
                    cost.on_equilibrium().empty();
    RETURN_IF_ERROR(
        PackLuggage(setup, out / "players" / services[i], packages));
    WarnOfLoopback(setup.player(), cost);
    absl::SubstituteAndAppend(
        &players, kPlayer, services[i], setup.player(), kPort + 1 + i,
        // A file with one player would wait for a game to be applied.
        job.game->size() > 1 ? R"(--coordinator, "coordinator:7100", )" : "");
    players += EnvironmentLine(cost);
    absl::StrAppend(&volumes, "  ", services[i], "-state:\n");
  }
  const std::string build = BuildSection(out, packages);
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
