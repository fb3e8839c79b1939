// Saves and restores a Seeker. Every class with state lists it in a `serialize`
// member, which cereal calls in both directions.

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/common.hpp>
#include <cereal/types/deque.hpp>
#include <cereal/types/list.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "agent/seek/best_reply_chair.h"
#include "agent/seek/seeker.h"

namespace nashd {
namespace {

template <typename Message>
Message Parsed(const std::string& bytes) {
  Message message;
  if (!message.ParseFromString(bytes))
    throw cereal::Exception("a message is malformed");
  return message;
}

}  // namespace

template <typename Archive>
void Seeker::Transfer(Archive& archive) {
  std::string directive = directive_->SerializeAsString(),
              report = report_.SerializeAsString();
  std::map<int, std::list<std::string>> inbox;
  for (const auto& [from, messages] : inbox_) {
    for (const MessagePtr& message : messages)
      inbox[from].push_back(message->SerializeAsString());
  }
  archive(phase_, progress_, stop_cause_, directive, report, inbox, noise_,
          consensus_, sweep_memory_);
  if (auto* chair = dynamic_cast<BestReplyChair*>(chair_.get()))
    archive(*chair);
  if constexpr (Archive::is_loading::value) {
    directive_ = std::make_shared<v1::Message>(Parsed<v1::Message>(directive));
    report_ = Parsed<v1::Report>(report);
    for (const auto& [from, messages] : inbox) {
      for (const std::string& bytes : messages) {
        inbox_[from].push_back(
            std::make_shared<v1::Message>(Parsed<v1::Message>(bytes)));
      }
    }
  }
}

bool Seeker::CanSave() const {
  if (phase_ == Phase::kStudying) return !study().center_cost();
  return phase_ != Phase::kIterating || request_;
}

std::string Seeker::Save() {
  std::ostringstream bytes;
  cereal::PortableBinaryOutputArchive archive(bytes);
  Transfer(archive);
  return bytes.str();
}

std::unique_ptr<Seeker> Seeker::Restore(std::shared_ptr<const Game> game,
                                        int self, const std::string& saved) {
  std::unique_ptr<Seeker> seeker(new Seeker(std::move(game), self));
  std::istringstream bytes(saved);
  try {
    cereal::PortableBinaryInputArchive archive(bytes);
    seeker->Transfer(archive);
  } catch (const std::exception&) {
    return nullptr;
  }
  if (seeker->phase_ == Phase::kStudying) seeker->StartStudy();
  if (seeker->phase_ == Phase::kIterating) seeker->AskOracle();
  seeker->Advance();
  return seeker;
}

}  // namespace nashd
