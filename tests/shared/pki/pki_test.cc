#include <gmock/gmock.h>

#include <atomic>

#include "shared/pki/authority.h"
#include "shared/pki/credentials.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using std::filesystem::perms;
using testing::HasSubstr;

constexpr int64_t kDayS = 86400;

class Pki : public testing::Test {
 protected:
  Tls OpenAlice() const { return Must(Credentials::Open(authority_.FolderOf(alice_))); }

  ScratchFolder folder_;
  Authority authority_ = Must(Authority::Create(folder_ / "pki", "depot", 10 * kDayS));
  Holder alice_{Role::kOperator, "alice"};
  Certificate first_ = Must(authority_.Issue(alice_, {}, kDayS));
};

TEST_F(Pki, KeysArePrivateAndAnAuthorityIsNeverOverwritten) {
  for (const char* const key : {"pki/authority.key", "pki/operator/alice/key.pem"}) {
    EXPECT_EQ(std::filesystem::status(folder_ / key).permissions(), perms::owner_read | perms::owner_write) << key;
  }
  Must(Authority::Create(folder_ / "other", "depot", kDayS));
  const std::string key = folder_.Read("other/authority.key");
  EXPECT_THAT(ErrorOf(Authority::Create(folder_ / "other", "depot", kDayS)), HasSubstr("never overwritten"));
  EXPECT_EQ(folder_.Read("other/authority.key"), key);
}

TEST_F(Pki, NamesAreNeverPathsAndHostsNeverLists) {
  for (const char* const name : {"", "..", "../x", "a/b", "/tmp/x", "a b", "a\n", "-a"}) {
    EXPECT_THAT(ErrorOf(authority_.Issue({Role::kRobot, name}, {}, kDayS)), HasSubstr("the name is")) << name;
  }
  for (const char* const host : {"", "a,DNS:b", "host:7400", "*", "1.2.3.4,DNS:b"}) {
    EXPECT_THAT(ErrorOf(authority_.Issue({Role::kServer, "main"}, {host}, kDayS)), HasSubstr("the host is")) << host;
  }
  EXPECT_THAT(ErrorOf(authority_.Issue({Role::kRobot, "r"}, {"localhost"}, kDayS)), HasSubstr("only a server"));
  EXPECT_EQ(Must(authority_.Issued()).size(), 1U);
}

TEST_F(Pki, RenewalKeepsTheLatestHostsAndEndsWithTheAuthority) {
  const Holder server{Role::kServer, "main"};
  Must(authority_.Issue(server, {"old.example"}, kDayS));
  Must(authority_.Renew(server, {"covey.example", "192.0.2.7"}, kDayS));
  const Certificate renewed = Must(authority_.Renew(server, {}, 100 * kDayS));
  EXPECT_THAT(renewed.hosts, testing::ElementsAre("covey.example", "192.0.2.7", "localhost", "127.0.0.1", "::1"));
  EXPECT_EQ(renewed.valid_until, authority_.trust().authority.valid_until);
  EXPECT_EQ(ErrorOf(CheckHost(renewed, "192.0.2.7")), "OK");
  EXPECT_THAT(ErrorOf(CheckHost(renewed, "old.example")), HasSubstr("is not for the host old.example"));
}

TEST_F(Pki, RevokingAHolderTakesAllItsCertificatesAndRenewalDoesNotUndoIt) {
  EXPECT_THAT(ErrorOf(authority_.Issue(alice_, {}, kDayS)), HasSubstr("has a certificate already"));
  const Certificate second = Must(authority_.Renew(alice_, {}, kDayS));
  Must(authority_.Revoke(alice_, first_.serial));
  EXPECT_THAT(ErrorOf(Verify(authority_.trust(), first_.pem)), HasSubstr("is revoked"));
  EXPECT_EQ(ErrorOf(Verify(authority_.trust(), second.pem)), "OK");
  Must(authority_.Revoke(alice_));
  EXPECT_EQ(authority_.trust().revoked, (std::set{first_.serial, second.serial}));
  EXPECT_THAT(ErrorOf(authority_.Renew(alice_, {}, kDayS)), HasSubstr("is revoked"));
  EXPECT_EQ(ErrorOf(Verify(authority_.trust(), Must(authority_.Issue(alice_, {}, kDayS)).pem)), "OK");
}

TEST_F(Pki, AHolderCannotIssue) {
  const KeyedCertificate holder{first_, folder_.Read("pki/operator/alice/key.pem")};
  const KeyedCertificate forged = Must(SignCertificate(first_, &holder));
  EXPECT_THAT(ErrorOf(Verify(authority_.trust(), forged.certificate.pem + first_.pem)), HasSubstr("is foreign"));
}

TEST_F(Pki, AHalfWrittenFileIsReportedAndTheLastGoodKept) {
  const Tls tls = OpenAlice();
  for (const std::string name : {"authority.pem", "revoked.pem", "certificate.pem", "key.pem"}) {
    const std::string file = "pki/operator/alice/" + name;
    const std::string whole = folder_.Read(file);
    folder_.Write(file, whole.substr(0, whole.size() / 2));
    tls->Refresh();
    EXPECT_THAT(ErrorOf(tls->health()), HasSubstr(name + ": is not a whole"));
    EXPECT_EQ(tls->files()->own.serial, first_.serial);
    EXPECT_EQ(ErrorOf(tls->CheckOwn()), "OK");
    folder_.Write(file, whole);
    tls->Refresh();
    EXPECT_EQ(ErrorOf(tls->health()), "OK");
  }
}

TEST_F(Pki, ARevocationCountsBesideABrokenKeyAndAnOlderListDoesNotUndoIt) {
  const Tls tls = OpenAlice();
  const Certificate bob = Must(authority_.Issue({Role::kViewer, "bob"}, {}, kDayS));
  std::atomic<int> lapses = 0;
  const PeerWatch watch(tls, bob, [&] { ++lapses; });
  const std::string older = folder_.Read("pki/revoked.pem");
  folder_.Write("pki/operator/alice/key.pem", "");
  tls->Refresh();
  EXPECT_EQ(lapses, 0);
  Must(authority_.Revoke(bob.holder));
  tls->Refresh();
  folder_.Write("pki/operator/alice/revoked.pem", older);
  tls->Refresh();
  EXPECT_EQ(lapses, 1);
  EXPECT_THAT(ErrorOf(watch.standing()), HasSubstr("viewer/bob is revoked"));
  EXPECT_THAT(ErrorOf(tls->health()), HasSubstr("older than the list in use"));
}

TEST_F(Pki, AnExpiredCertificateDoesNotReplaceAGoodOne) {
  const Tls tls = OpenAlice();
  const Certificate good = Must(authority_.Renew(alice_, {}, kDayS));
  tls->Refresh();
  Must(authority_.Renew(alice_, {}, -60));
  tls->Refresh();
  EXPECT_EQ(tls->files()->own.serial, good.serial);
  EXPECT_THAT(ErrorOf(tls->health()), HasSubstr("expired at"));
}

}  // namespace
}  // namespace covey
