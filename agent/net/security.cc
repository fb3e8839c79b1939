#include "agent/net/security.h"

#include <openssl/sha.h>

#include <array>

#include "absl/strings/escaping.h"
#include "agent/base/file.h"
#include "agent/game/address.h"
#include "agent/net/x509.h"

namespace nashd {
namespace {

absl::Status Validate(const Security& security, const std::string& identity,
                      const std::string& who) {
  const Certificate authority = ParseCertificate(security.authority);
  const Certificate certificate = ParseCertificate(security.certificate);
  const Key key = ParseKey(security.key);
  if (!authority || !certificate)
    return BadInput("ca.pem or cert.pem holds no certificate");
  if (!key || X509_check_private_key(certificate.get(), key.get()) != 1) {
    return BadInput("key.pem is not the key of cert.pem");
  }
  if (X509_verify(certificate.get(), X509_get0_pubkey(authority.get())) != 1) {
    return BadInput("cert.pem was not issued by ca.pem");
  }
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0 ||
      X509_cmp_current_time(X509_get0_notBefore(certificate.get())) > 0) {
    return BadInput(
        "cert.pem has expired or is not valid yet; check the clock");
  }
  if (X509_check_host(
          certificate.get(), identity.data(), identity.size(),
          X509_CHECK_FLAG_NO_WILDCARDS | X509_CHECK_FLAG_NEVER_CHECK_SUBJECT,
          nullptr) != 1) {
    return BadInput("cert.pem is not the certificate of ", who);
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> IsExposed(const char* flag, const std::string& text) {
  const absl::StatusOr<Address> address = Address::Parse(text);
  if (!address.ok()) return Within(flag, address.status());
  return !address->IsLoopback();
}

}  // namespace

// A digest, since a player's name need not be fit for DNS.
std::string PlayerIdentity(const std::string& player) {
  std::array<char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(player.data()), player.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return absl::StrCat(absl::BytesToHexString({digest.data(), 16}), ".player",
                      kIdentitySuffix);
}

absl::StatusOr<Security> Security::Load(const std::string& folder,
                                        const std::string& identity,
                                        const std::string& who) {
  Security security;
  if (folder.empty()) return security;
  for (const auto& [file, text] :
       {std::pair("/ca.pem", &security.authority),
        std::pair("/cert.pem", &security.certificate),
        std::pair("/key.pem", &security.key)}) {
    const absl::StatusOr<std::string> read = ReadFile(folder + file, 1 << 20);
    if (!read.ok()) return BadInput("--tls-dir: ", read.status().message());
    *text = *read;
  }
  RETURN_IF_ERROR(
      Within("--tls-dir " + folder, Validate(security, identity, who)));
  return security;
}

absl::Status Exposure::Check() const {
  ASSIGN_OR_RETURN(const bool is_exposed,
                   listen.empty() ? false : IsExposed("--listen", listen));
  ASSIGN_OR_RETURN(const bool is_http_exposed,
                   http.empty() ? false : IsExposed("--http", http));
  if (is_exposed && tls_dir.empty() && !insecure) {
    return BadInput("anyone who can reach ", listen,
                    " could read and disturb the game; give --tls-dir (see "
                    "nashctl certs), or "
                    "--insecure on a network that you trust");
  }
  if (is_http_exposed && !insecure) {
    return BadInput("--http ", http,
                    " has no login; keep it on loopback, or give --insecure");
  }
  if (insecure && !tls_dir.empty() && !is_http_exposed) {
    return BadInput("give either --tls-dir or --insecure");
  }
  return absl::OkStatus();
}

}  // namespace nashd
