#include "agent/daemon/daemon.h"

#include "agent/daemon/play.h"
#include "agent/game/build_game.h"
#include "agent/net/lobby.h"

namespace nashd {
namespace {

class Daemon : public AgentHandler {
 public:
  explicit Daemon(const DaemonOptions& options)
      : options_(options),
        lobby_(
            [this](std::unique_ptr<IncomingLink> link, const v1::Push& first) {
              play_->Adopt(std::move(link), first.hello());
            }) {}

  absl::Status Run() {
    ASSIGN_OR_RETURN(const auto game, BuildGame(options_.setup.game()));
    const int self = game->index_of.at(options_.setup.player());
    ServeAgent(server_, *this);
    RETURN_IF_ERROR(server_.Listen(options_.listen));
    Log(Level::kInfo, "listening on ", options_.listen);
    play_ = std::make_unique<Play>(
        server_.loop(),
        std::make_unique<Node>(game, self, game->players[self].start), 0,
        options_.setup.cost());
    const SignalWatcher signals(
        [this] { server_.loop().Post([this] { is_leaving_ = true; }); });
    server_.loop().RunUntil([this] { return is_leaving_; });
    lobby_.Close();
    play_.reset();
    server_.Shutdown();
    return absl::OkStatus();
  }

  v1::AgentStatus Status(const v1::StatusRequest& request) override {
    if (!play_) return {};
    return play_->Status(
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
  const DaemonOptions& options_;
  Server server_;
  Lobby<v1::Receipt, v1::Push> lobby_;
  std::unique_ptr<Play> play_;
  bool is_leaving_ = false;
};

}  // namespace

absl::Status RunDaemon(const DaemonOptions& options) {
  return Daemon(options).Run();
}

}  // namespace nashd
