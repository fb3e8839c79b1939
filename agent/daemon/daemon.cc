#include "agent/daemon/daemon.h"

#include "agent/daemon/attendance.h"
#include "agent/daemon/play.h"
#include "agent/game/build_game.h"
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
    if (!options_.awaits_game) {
      v1::Assignment from_file;
      *from_file.mutable_game() = options_.setup.game();
      RETURN_IF_ERROR(Begin(from_file));
    }
    ServeAgent(server_, *this);
    RETURN_IF_ERROR(server_.Listen(options_.listen));
    Log(Level::kInfo, "listening on ", options_.listen);
    if (!options_.coordinator.empty()) Attend();
    server_.loop().Run();
    lobby_.Close();
    attendance_.reset();
    Retire();
    server_.Shutdown();
    return absl::OkStatus();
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

  void Accept(std::unique_ptr<IncomingLink> link) override {
    lobby_.Admit(std::move(link));
  }

 private:
  void Greet(std::unique_ptr<IncomingLink> link, const v1::Push& first) {
    if (play_) return play_->Adopt(std::move(link), first.hello());
    link->Refuse(Failure("'", own_.name, "' has no game yet"));
  }

  void Attend() {
    attendance_ = std::make_unique<Attendance>(
        server_.loop(),
        Attendance::Options{.address = options_.coordinator,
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

  absl::Status Begin(const v1::Assignment& assignment) {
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
    play_ = std::make_unique<Play>(
        server_.loop(),
        std::make_unique<Node>(
            game, *self, Action(idle_.action().begin(), idle_.action().end()),
            idle_.measurements()),
        assignment.revision(), options_.setup.cost(), [this] {
          if (attendance_) attendance_->NoteChange();
        });
    return absl::OkStatus();
  }

  // Ends the current play, and keeps what the next one starts from.
  void Retire() {
    if (!play_) return;
    const v1::AgentStatus last = play_->Status({});
    *idle_.mutable_action() = last.action();
    idle_.set_measurements(last.measurements());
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
  Server server_;
  Lobby<v1::Receipt, v1::Push> lobby_;
  v1::Assignment assignment_;
  std::unique_ptr<Play> play_;
  // The status while there is no play.
  v1::AgentStatus idle_;
  std::unique_ptr<Attendance> attendance_;
};

}  // namespace

absl::Status RunDaemon(const DaemonOptions& options) {
  ASSIGN_OR_RETURN(Player own, BuildPlayer(OwnEntry(options.setup), ""));
  return Daemon(options, std::move(own)).Run();
}

}  // namespace nashd
