#include <openssl/rand.h>
#include <sys/stat.h>

#include <filesystem>
#include <iostream>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/file/game_file.h"
#include "agent/game/address.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"
#include "agent/net/security.h"
#include "agent/net/x509.h"
#include "coordinator/cli/commands.h"

namespace nashd {
namespace {

constexpr int kValidDays = 3650;

struct Credential {
  Certificate certificate;
  Key key;
};

// Someone who gets a folder.
struct Holder {
  std::string name, identity;
  bool serves = true;
  std::string address;
};

template <typename Write>
std::string ToPem(Write write) {
  const Bio bio(BIO_new(BIO_s_mem()));
  write(bio.get());
  char* data = nullptr;
  const size_t size = BIO_get_mem_data(bio.get(), &data);
  return {data, size};
}

std::string CertificatePem(const Credential& credential) {
  return ToPem(
      [&](BIO* bio) { PEM_write_bio_X509(bio, credential.certificate.get()); });
}

std::string KeyPem(const Credential& credential) {
  return ToPem([&](BIO* bio) {
    PEM_write_bio_PrivateKey(bio, credential.key.get(), nullptr, nullptr, 0,
                             nullptr, nullptr);
  });
}

// Without an issuer it signs itself.
absl::StatusOr<Credential> Issue(
    const std::string& name,
    std::vector<std::pair<int, std::string>> extensions,
    const Credential* issuer) {
  Credential made{Certificate(X509_new()),
                  Key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"))};
  if (issuer == nullptr) issuer = &made;
  X509* certificate = made.certificate.get();
  uint64_t serial = 0;
  bool ok =
      made.key &&
      RAND_bytes(reinterpret_cast<unsigned char*>(&serial), sizeof(serial)) ==
          1 &&
      X509_set_version(certificate, X509_VERSION_3) &&
      ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial | 1) &&
      // A day back, for machines whose clocks run behind.
      X509_time_adj_ex(X509_getm_notBefore(certificate), -1, 0, nullptr) &&
      X509_time_adj_ex(X509_getm_notAfter(certificate), kValidDays, 0,
                       nullptr) &&
      X509_NAME_add_entry_by_txt(
          X509_get_subject_name(certificate), "CN", MBSTRING_UTF8,
          reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0) &&
      X509_set_issuer_name(certificate,
                           X509_get_subject_name(issuer->certificate.get())) &&
      X509_set_pubkey(certificate, made.key.get());
  X509V3_CTX context;
  X509V3_set_ctx(&context, issuer->certificate.get(), certificate, nullptr,
                 nullptr, 0);
  extensions.emplace_back(NID_subject_key_identifier, "hash");
  extensions.emplace_back(NID_authority_key_identifier, "keyid");
  for (const auto& [id, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, FreeWith<X509_EXTENSION_free>>
        extension(X509V3_EXT_conf_nid(nullptr, &context, id, value.c_str()));
    ok = ok && extension && X509_add_ext(certificate, extension.get(), -1);
  }
  if (!ok || X509_sign(certificate, issuer->key.get(), EVP_sha256()) == 0) {
    return Failure("OpenSSL could not make a certificate for '", name, "'");
  }
  return made;
}

absl::StatusOr<Credential> OpenAuthority(const std::string& out,
                                         const std::vector<Holder>& holders) {
  const std::string certificate_path = out + "/ca.pem",
                    key_path = out + "/ca-key.pem";
  std::error_code ignored;
  const bool is_new =
      !std::filesystem::exists(key_path, ignored) &&
      !std::filesystem::exists(certificate_path, ignored) &&
      std::ranges::none_of(holders, [&](const Holder& holder) {
        const std::string folder = out + "/" + holder.name;
        return std::filesystem::exists(folder + "/cert.pem", ignored) ||
               std::filesystem::exists(folder + "/ca.pem", ignored);
      });
  if (is_new) {
    ASSIGN_OR_RETURN(
        Credential authority,
        Issue("nashd game authority",
              {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
               {NID_key_usage, "critical,keyCertSign"}},
              nullptr));
    RETURN_IF_ERROR(WriteFile(certificate_path, CertificatePem(authority)));
    RETURN_IF_ERROR(WriteFile(key_path, KeyPem(authority), 0600));
    return authority;
  }
  Credential authority{
      ParseCertificate(ReadFile(certificate_path, 1 << 20).value_or("")),
      ParseKey(ReadFile(key_path, 1 << 20).value_or(""))};
  if (!authority.certificate || !authority.key ||
      X509_check_private_key(authority.certificate.get(),
                             authority.key.get()) != 1) {
    return BadInput(out,
                    " has certificates, but no usable ca.pem and ca-key.pem to "
                    "add to them; "
                    "restore those, or choose another --out");
  }
  return authority;
}

absl::StatusOr<std::string> AlternativeNames(const Holder& holder) {
  std::set<std::string> names = {"DNS:" + holder.identity};
  if (holder.serves) {
    names.insert({absl::StrCat("DNS:", kDaemonIdentity), "DNS:localhost",
                  "IP:127.0.0.1", "IP:::1"});
  }
  if (!holder.address.empty()) {
    ASSIGN_OR_RETURN(const Address address, Address::Parse(holder.address));
    if (absl::StrContains(absl::AsciiStrToLower(address.host),
                          kIdentitySuffix)) {
      return BadInput("the host of '", holder.name,
                      "' would pass for someone's identity");
    }
    names.insert((address.IsIpLiteral() ? "IP:" : "DNS:") + address.host);
  }
  return absl::StrJoin(names, ",");
}

absl::Status WriteFolder(const std::string& folder, const Holder& holder,
                         const Credential& authority) {
  ASSIGN_OR_RETURN(const std::string names, AlternativeNames(holder));
  ASSIGN_OR_RETURN(
      const Credential credential,
      Issue(holder.name,
            {{NID_basic_constraints, "critical,CA:FALSE"},
             {NID_key_usage, "critical,digitalSignature"},
             {NID_ext_key_usage,
              holder.serves ? "serverAuth,clientAuth" : "clientAuth"},
             {NID_subject_alt_name, names}},
            &authority));
  const std::string trusted =
      ReadFile(folder + "/ca.pem", 1 << 20).value_or("");
  if (!trusted.empty() &&
      std::ranges::none_of(
          ParseCertificates(trusted), [&](const Certificate& each) {
            return X509_cmp(each.get(), authority.certificate.get()) == 0;
          })) {
    return BadInput(folder,
                    "/ca.pem is another authority's; move that folder away to "
                    "have it made anew");
  }
  RETURN_IF_ERROR(MakeFolder(folder, 0700));
  if (trusted.empty())
    RETURN_IF_ERROR(WriteFile(folder + "/ca.pem", CertificatePem(authority)));
  RETURN_IF_ERROR(WriteFile(folder + "/key.pem", KeyPem(credential), 0600));
  return WriteFile(
      folder + "/cert.pem",
      CertificatePem(credential));  // Last: it marks the folder done.
}

}  // namespace

Outcome CertsCommand(const Arguments& arguments,
                     const Cancellation& /*interruption*/) {
  ASSIGN_OR_RETURN(const GameFile file,
                   GameFile::Read(arguments.game, Secrets::OfNobody()));
  RETURN_IF_ERROR(file.Locate(CheckRoster(file.spec)));
  std::vector<Holder> holders = {
      {"operator", kOperatorIdentity, false},
      {"coordinator", kCoordinatorIdentity, true, arguments.address}};
  for (int i = 0; i < file.spec.players_size(); ++i) {
    const v1::Player& player = file.spec.players(i);
    if (player.name() == holders[0].name || player.name() == holders[1].name) {
      return file.Locate(FaultAt(ItemKey("players", i), "the folder '",
                                 player.name(),
                                 "' is that role's; rename the player"));
    }
    holders.push_back(
        {player.name(), PlayerIdentity(player.name()), true, player.address()});
  }
  for (const Holder& holder : holders)
    RETURN_IF_ERROR(AlternativeNames(holder).status());
  RETURN_IF_ERROR(MakeFolder(arguments.out, 0700));
  ASSIGN_OR_RETURN(const Credential authority,
                   OpenAuthority(arguments.out, holders));
  std::vector<std::string> made, kept;
  for (const Holder& holder : holders) {
    const std::string folder = arguments.out + "/" + holder.name;
    std::error_code ignored;
    const bool exists = std::filesystem::exists(folder + "/cert.pem", ignored);
    if (!exists) RETURN_IF_ERROR(WriteFolder(folder, holder, authority));
    (exists ? kept : made).push_back(holder.name);
  }
  if (!made.empty()) std::cout << "made: " << ShortList(made) << "\n";
  if (!kept.empty()) std::cout << "kept: " << ShortList(kept) << "\n";
  std::cout << "Give each its own folder of " << arguments.out
            << ", and keep ca-key.pem to yourself.\n";
  return kDone;
}

}  // namespace nashd
