#include "agent/daemon/daemon.h"

#include "agent/cost/constraints.h"
#include "agent/daemon/attendance.h"
#include "agent/daemon/ownership.h"
#include "agent/daemon/play.h"
#include "agent/game/build_game.h"
#include "agent/http/http_server.h"
#include "agent/http/metrics.h"
#include "agent/net/lobby.h"

namespace nashd {
namespace {

const v1::Player& OwnEntry(const local::Setup& setup) {
  return *std::ranges::find(setup.game().players(), setup.player(),
                            &v1::Player::name);
}

// Serves one port, and plays whichever game is current.
class Daemon : public AgentHandler {
 public:
  Daemon(const DaemonOptions& options, Player own)
      : options_(options),
        own_(std::move(own)),
        lobby_(std::bind_front(&Daemon::Greet, this)) {
    idle_.set_player(own_.name);
    idle_.set_round(0);
    idle_.set_measurements(0);
    idle_.mutable_action()->Add(own_.start.begin(), own_.start.end());
  }

  absl::Status Run() {
    ASSIGN_OR_RETURN(security_, Security::Load(options_.exposure.tls_dir,
                                               PlayerIdentity(own_.name),
                                               "player '" + own_.name + "'"));
    RETURN_IF_ERROR(Resume());
    ServeAgent(server_, *this);
    RETURN_IF_ERROR(server_.Listen(options_.exposure.listen, security_));
    Log(Level::kInfo, "listening on ", options_.exposure.listen);
    options_.on_listening();
    const absl::Status served = Serve();
    lobby_.Close();
    attendance_.reset();
    Retire();
    server_.Shutdown();
    return served;
  }

  v1::AgentStatus Status(const v1::StatusRequest& request) override {
    return Describe(
        {.estimates = true,
         .history_from = request.history() ? std::optional(0) : std::nullopt});
  }

  absl::Status Stop(const v1::StopRequest& request) override {
    if (!play_)
      return absl::FailedPreconditionError("there is no game to stop");
    play_->Stop(request.now());
    return absl::OkStatus();
  }

  absl::Status Recheck() override {
    if (!play_)
      return absl::FailedPreconditionError("there is no game to recheck");
    play_->Recheck();
    return absl::OkStatus();
  }

  void Accept(std::unique_ptr<IncomingLink> link) override {
    lobby_.Admit(std::move(link));
  }

 private:
  absl::Status Serve() {
    std::unique_ptr<HttpServer> web;
    if (!options_.exposure.http.empty()) {
      const auto metrics = [this] {
        return Metrics(server_.loop().Call([this] { return Describe({}); }));
      };
      ASSIGN_OR_RETURN(
          web, HttpServer::Start(options_.exposure.http,
                                 {{"/metrics", {kMetricsType, metrics}}}));
    }
    if (!options_.coordinator.empty()) Attend();
    server_.loop().Run();
    if (web) server_.loop().Await([&] { web.reset(); });
    return breakage_;
  }

  void Greet(std::unique_ptr<IncomingLink> link, const v1::Push& first) {
    if (play_) return play_->Adopt(std::move(link), first.hello());
    link->Refuse(Failure("'", own_.name, "' has no game yet"));
  }

  void Attend() {
    attendance_ = std::make_unique<Attendance>(
        server_.loop(),
        Attendance::Options{.coordinator = {options_.coordinator,
                                            kCoordinatorIdentity, security_},
                            .player = OwnEntry(options_.setup),
                            .current = [this] { return assignment_; },
                            .status = std::bind_front(&Daemon::Describe, this),
                            .on_assignment =
                                [this](const v1::Assignment& next) {
                                  return next.revision() >
                                                 assignment_.revision()
                                             ? Begin(next)
                                             : absl::OkStatus();
                                }});
  }

  // Takes up the stored game, or else the file's.
  absl::Status Resume() {
    std::vector<local::Record> stored;
    if (!options_.state_dir.empty()) {
      ASSIGN_OR_RETURN(owner_, OwnerOf(options_.setup, !options_.awaits_game));
      ASSIGN_OR_RETURN(auto disk,
                       Disk::Open(options_.state_dir, "agent.journal"));
      ASSIGN_OR_RETURN(journal_, Journal::Open(std::move(disk)));
      ASSIGN_OR_RETURN(stored, RecoveredRecords(*journal_));
    }
    v1::Assignment assignment;
    *assignment.mutable_game() = options_.setup.game();
    if (stored.empty())
      return options_.awaits_game ? absl::OkStatus() : Begin(assignment);
    // The file's own game may have new addresses, so it is preferred.
    if (const v1::Assignment& given =
            stored[0].checkpoint().owner().assignment();
        given.revision() > 0)
      assignment = given;
    absl::Status status = CheckOwner(stored, owner_);
    if (status.ok()) status = Begin(assignment, stored);
    if (status.ok()) return status;
    return Failure(
        "cannot resume from ", journal_->name(), ": ", status.message(),
        ". It is left as it is; use another --state-dir, or move it away");
  }

  void Break(const absl::Status& why) {
    breakage_ = Within("stopping, since the journal cannot be written", why);
    server_.loop().Quit();
  }

  absl::Status Begin(const v1::Assignment& assignment,
                     const std::vector<local::Record>& stored = {}) {
    ASSIGN_OR_RETURN(const auto game, BuildGame(assignment.game()));
    const std::optional<int> self = game->Find(own_.name);
    // Nobody else gets to choose where this player's backend is probed.
    if (self && (game->players[*self].set != own_.set ||
                 game->players[*self].is_vector != own_.is_vector)) {
      return BadInput("its game has another action set for this player");
    }
    Retire();
    assignment_ = assignment;
    if (assignment.revision() > 0) {
      Log(Level::kInfo, self ? "playing" : "left out of", " revision ",
          assignment.revision());
    }
    if (!self) return absl::OkStatus();
    ASSIGN_OR_RETURN(Seat seat, BuildSeat(game, *self, options_.setup.cost()));
    auto node = std::make_unique<Node>(
        std::move(seat), Action(idle_.action().begin(), idle_.action().end()),
        idle_.measurements());
    node->NoteAnnounced(announced_);
    *owner_.mutable_assignment() = assignment;
    if (!stored.empty()) {
      node->Recover(*journal_, owner_, stored);
      Log(Level::kInfo, "resumed in round ", node->seeker().progress().round,
          node->notice().empty() ? "" : ": ", node->notice());
    } else if (journal_) {
      if (const absl::Status kept = node->Keep(*journal_, owner_); !kept.ok()) {
        Break(kept);
        return breakage_;
      }
    }
    play_ = std::make_unique<Play>(
        server_.loop(), std::move(node),
        Play::Options{.revision = assignment.revision(),
                      .cost = options_.setup.cost(),
                      .security = security_,
                      .on_change =
                          [this] {
                            if (attendance_) attendance_->NoteChange();
                          },
                      .on_broken = std::bind_front(&Daemon::Break, this)});
    return absl::OkStatus();
  }

  // Ends the current play, and keeps what the next one starts from.
  void Retire() {
    if (!play_) return;
    const v1::AgentStatus last = play_->Status({});
    *idle_.mutable_action() = last.action();
    idle_.set_measurements(last.measurements());
    announced_ = play_->announced();
    play_.reset();
  }

  v1::AgentStatus Describe(const StatusDetail& detail) const {
    v1::AgentStatus status = play_ ? play_->Status(detail) : idle_;
    status.set_revision(assignment_.revision());
    if (play_) return status;
    status.set_state(v1::STATE_WAITING);
    if (attendance_ && !attendance_->problem().empty()) {
      status.set_reason("no link to the coordinator: " +
                        attendance_->problem());
    } else {
      status.set_reason(assignment_.has_game()
                            ? "the current revision leaves this player out"
                            : "the coordinator has not started a game yet");
    }
    return status;
  }

  const DaemonOptions& options_;
  const Player own_;
  Security security_;
  std::unique_ptr<Journal> journal_;
  local::Owner owner_;
  absl::Status breakage_;
  Server server_;
  Lobby<v1::Receipt, v1::Push> lobby_;
  v1::Assignment assignment_;
  std::unique_ptr<Play> play_;
  // The status while there is no play.
  v1::AgentStatus idle_;
  Action announced_;
  std::unique_ptr<Attendance> attendance_;
};

}  // namespace

absl::Status RunDaemon(const DaemonOptions& options) {
  ASSIGN_OR_RETURN(Player own, BuildPlayer(OwnEntry(options.setup), ""));
  return Daemon(options, std::move(own)).Run();
}

}  // namespace nashd
