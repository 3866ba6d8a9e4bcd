#include "shared/pki/credentials.h"

#include <absl/strings/str_cat.h>

#include <chrono>
#include <utility>

#include "shared/pki/tls_folder.h"
#include "shared/process/stop_signal.h"
#include "shared/process/trouble.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr auto kRefreshPeriod = std::chrono::milliseconds(500);

absl::StatusOr<TlsFiles> ReadOwn(const std::filesystem::path& folder, const Trust& trust) {
  COVEY_ASSIGN_OR_RETURN(const Certificate unverified, ReadCertificate(folder / kCertificateFile));
  COVEY_ASSIGN_OR_RETURN(std::string key_pem, ReadKeyOf(unverified, folder / kKeyFile));
  absl::StatusOr<Certificate> own = VerifyIssuer(trust, unverified.pem);
  if (!own.ok()) return At((folder / kCertificateFile).string(), absl::InvalidArgumentError(own.status().message()));
  return TlsFiles{trust, *std::move(own), std::move(key_pem)};
}

absl::StatusOr<Trust> ReadNewerTrust(const std::filesystem::path& folder, const Trust& present) {
  COVEY_ASSIGN_OR_RETURN(Trust trust, ReadTrust(folder));
  if (trust.authority.pem != present.authority.pem || trust.list_number >= present.list_number) return trust;
  return absl::InvalidArgumentError((folder / kRevokedFile).string() + ": is older than the list in use");
}

absl::StatusOr<TlsFiles> ReadRenewal(const std::filesystem::path& folder, const Trust& trust, const TlsFiles& present) {
  COVEY_ASSIGN_OR_RETURN(TlsFiles next, ReadOwn(folder, trust));
  const std::string place = folder / kCertificateFile;
  if (next.own.holder != present.own.holder) {
    return absl::InvalidArgumentError(
        absl::StrCat(place, ": is of ", next.own.holder.ToString(), ", not of ", present.own.holder.ToString()));
  }
  if (next.own.pem != present.own.pem) COVEY_RETURN_IF_ERROR(At(place, CheckStanding(trust, next.own)));
  return next;
}

}  // namespace

absl::StatusOr<Tls> Credentials::Open(const std::filesystem::path& folder) {
  if (folder.empty()) return Tls();
  if (std::error_code error; !std::filesystem::exists(folder / kCertificateFile, error) && !error) {
    return absl::NotFoundError(absl::StrCat(folder.string(), ": holds no ", kCertificateFile,
                                            "; give --tls a folder that `covey pki issue` made"));
  }
  COVEY_ASSIGN_OR_RETURN(const Trust trust, ReadTrust(folder));
  COVEY_ASSIGN_OR_RETURN(TlsFiles files, ReadOwn(folder, trust));
  return std::make_shared<Credentials>(folder, std::move(files));
}

absl::StatusOr<Tls> Credentials::OpenAs(Role role, const std::filesystem::path& folder) {
  COVEY_ASSIGN_OR_RETURN(Tls tls, Open(folder));
  if (!tls || tls->files()->own.holder.role == role) return tls;
  return absl::InvalidArgumentError(absl::StrCat(folder.string(), ": holds the certificate of ",
                                                 tls->files()->own.holder.ToString(), "; this program needs a ",
                                                 Holder{role}.role_name(), "'s"));
}

Credentials::Credentials(std::filesystem::path folder, TlsFiles files)
    : folder_(std::move(folder)),
      files_(std::make_shared<const TlsFiles>(std::move(files))),
      thread_([this](const std::stop_token& stop) { KeepFresh(stop); }) {}

std::shared_ptr<const TlsFiles> Credentials::files() const {
  const std::scoped_lock lock(mutex_);
  return files_;
}

absl::Status Credentials::CheckOwn() const {
  const std::shared_ptr<const TlsFiles> present = files();
  return At(folder_.string(), CheckStanding(present->trust, present->own));
}

absl::Status Credentials::health() const {
  const std::scoped_lock lock(mutex_);
  return health_;
}

void Credentials::Refresh() {
  const std::scoped_lock refreshing(refresh_mutex_);
  std::string bytes;
  for (const char* const name : {kAuthorityFile, kRevokedFile, kCertificateFile, kKeyFile}) {
    bytes += ReadPem(folder_ / name).value_or("") + '\0';
  }
  if (std::exchange(last_read_, bytes) != bytes || !health().ok()) {
    const absl::Status reloaded = Reload();
    const std::scoped_lock lock(mutex_);
    health_ = reloaded;
  }
  std::erase_if(watches_, [](const PeerWatch* watch) {
    if (watch->standing().ok()) return false;
    watch->on_lapse_();
    return true;
  });
}

// A good revocation list is taken even beside a broken certificate, and the reverse.
absl::Status Credentials::Reload() {
  TlsFiles next = *files();
  const absl::StatusOr<Trust> trust = ReadNewerTrust(folder_, next.trust);
  if (trust.ok() && trust->authority.pem == next.trust.authority.pem) next.trust = *trust;
  const absl::StatusOr<TlsFiles> renewal = ReadRenewal(folder_, trust.value_or(next.trust), next);
  const std::scoped_lock lock(mutex_);
  files_ = std::make_shared<const TlsFiles>(renewal.value_or(next));
  return trust.ok() ? renewal.status() : trust.status();
}

void Credentials::KeepFresh(const std::stop_token& stop) {
  Trouble trouble(folder_.string() + ": the certificates are good again");
  while (SleepFor(kRefreshPeriod, stop)) {
    Refresh();
    const absl::Status status = health();
    trouble.Note(status.ok() ? CheckOwn()
                             : absl::Status(status.code(), absl::StrCat(status.message(), " (keeping the last good)")));
  }
}

PeerWatch::PeerWatch(Tls tls, Certificate peer, std::function<void()> on_lapse)
    : tls_(std::move(tls)), peer_(std::move(peer)), on_lapse_(std::move(on_lapse)) {
  const std::scoped_lock lock(tls_->refresh_mutex_);
  tls_->watches_.insert(this);
}

PeerWatch::~PeerWatch() {
  const std::scoped_lock lock(tls_->refresh_mutex_);
  tls_->watches_.erase(this);
}

absl::Status PeerWatch::standing() const { return CheckStanding(tls_->files()->trust, peer_); }

}  // namespace covey
