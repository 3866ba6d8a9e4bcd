#include <absl/strings/str_cat.h>

#include <cmath>
#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/table.h"
#include "shared/config/terminal.h"
#include "shared/pki/authority.h"
#include "shared/pki/tls_folder.h"

namespace covey {
namespace {

struct PkiFlags {
  std::filesystem::path folder = "pki";
  std::string role;
  std::string name = "site";
  std::vector<std::string> hosts;
  double days = 365;
  std::string serial;
  bool json = false;

  int64_t lifetime_s() const { return std::llround(days * 24 * 3600); }
  Holder holder() const {
    Holder holder{.name = name};
    for (const auto& [value, text] : kRoleNames) {
      if (role == text) holder.role = value;
    }
    return holder;
  }
};

const char* StandingOf(const Certificate& certificate, const Trust& trust) {
  if (trust.revoked.contains(certificate.serial)) return "revoked";
  return UnixNow() >= certificate.valid_until ? "expired" : "valid";
}

Json JsonOfCertificate(const Certificate& certificate, const Trust& trust) {
  return {{"role", certificate.holder.role_name()},
          {"name", certificate.holder.name},
          {"state", StandingOf(certificate, trust)},
          {"expires", FormatUtc(certificate.valid_until)},
          {"serial", certificate.serial},
          {"hosts", certificate.hosts}};
}

void PrintMade(const Certificate& made, const Trust& trust, const std::filesystem::path& folder, bool as_json) {
  Json json = JsonOfCertificate(made, trust);
  json["folder"] = folder.string();
  const std::string line =
      absl::StrCat(made.holder.ToString(), " is in ", folder.string(), ", valid until ", FormatUtc(made.valid_until));
  std::cout << (as_json ? FormatJson(json) : Printable(line) + '\n');
}

void PrintCertificates(const std::vector<Certificate>& certificates, const Trust& trust, bool as_json) {
  Json json = Json::array();
  Table table{{"ROLE", "NAME", "STATE", "EXPIRES", "SERIAL"}};
  for (const Certificate& one : certificates) {
    json.push_back(JsonOfCertificate(one, trust));
    table.push_back(
        {one.holder.role_name(), one.holder.name, StandingOf(one, trust), FormatUtc(one.valid_until), one.serial});
  }
  std::cout << (as_json ? FormatJson(json) : FormatTable(table));
}

absl::Status InitAuthority(const PkiFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Authority authority, Authority::Create(flags.folder, flags.name, flags.lifetime_s()));
  PrintMade(authority.trust().authority, authority.trust(), flags.folder, flags.json);
  return absl::OkStatus();
}

absl::Status IssueOrRenew(const PkiFlags& flags, bool renews) {
  COVEY_ASSIGN_OR_RETURN(Authority authority, Authority::Open(flags.folder));
  const auto make = renews ? &Authority::Renew : &Authority::Issue;
  COVEY_ASSIGN_OR_RETURN(const Certificate made, (authority.*make)(flags.holder(), flags.hosts, flags.lifetime_s()));
  PrintMade(made, authority.trust(), authority.FolderOf(made.holder), flags.json);
  return absl::OkStatus();
}

absl::Status RevokeCertificates(const PkiFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(Authority authority, Authority::Open(flags.folder));
  COVEY_ASSIGN_OR_RETURN(const std::vector<Certificate> revoked, authority.Revoke(flags.holder(), flags.serial));
  PrintCertificates(revoked, authority.trust(), flags.json);
  std::cerr << Printable(absl::StrCat("copy ", (flags.folder / kRevokedFile).string(),
                                      " into each --tls folder that is elsewhere, the server's first")) +
                   '\n';
  return absl::OkStatus();
}

absl::Status ListCertificates(const PkiFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Authority authority, Authority::Open(flags.folder));
  COVEY_ASSIGN_OR_RETURN(std::vector<Certificate> all, authority.Issued());
  all.insert(all.begin(), authority.trust().authority);
  PrintCertificates(all, authority.trust(), flags.json);
  return absl::OkStatus();
}

// The command keeps what is returned alive.
PkiFlags& DeclarePki(Command command, std::function<absl::Status(const PkiFlags&)> run) {
  const auto flags = std::make_shared<PkiFlags>();
  command.Add("--dir", "DIR", flags->folder, "The authority's folder. Default: pki.").OrEnvironment("COVEY_PKI");
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags, run = std::move(run)] { return run(*flags); });
  return *flags;
}

void DeclareHolder(Command command, PkiFlags& flags) {
  command.Add("role", "ROLE", flags.role, "server, robot, driver, operator or viewer.")
      .OneOf({"server", "robot", "driver", "operator", "viewer"})
      .Required();
  command.Add("name", "NAME", flags.name, "Who holds it. A driver has the name of its robot.").Required();
}

void DeclareDays(Command command, PkiFlags& flags) {
  command.Add("--days", "N", flags.days, absl::StrCat("How long it is valid. Default: ", flags.days, "."))
      .Range(0.0001, 36500);
}

void DeclareIssue(Command command, bool renews) {
  PkiFlags& flags = DeclarePki(command, [renews](const PkiFlags& given) { return IssueOrRenew(given, renews); });
  DeclareHolder(command, flags);
  DeclareDays(command, flags);
  command.Add("--host", "HOST", flags.hosts, "A name or address that the server is dialled by. May be repeated.");
}

}  // namespace

void AddPkiCommands(Command covey) {
  Command pki = covey.Subcommand("pki", "Make and revoke a site's certificates.", "covey pki init");

  Command init = pki.Subcommand("init", "Make the site's authority.", "covey pki init --dir pki --site depot");
  PkiFlags& init_flags = DeclarePki(init, InitAuthority);
  init_flags.days = 3650;
  init.Add("--site", "NAME", init_flags.name, "What errors and metrics call it. Default: site.");
  DeclareDays(init, init_flags);

  DeclareIssue(pki.Subcommand("issue", "Make the folder that one holder gives to --tls.",
                              "covey pki issue server main --host covey.example.org"),
               false);
  DeclareIssue(pki.Subcommand("renew", "Put a new key and certificate in a holder's folder.",
                              "covey pki renew robot robot1 --days 90"),
               true);

  Command revoke = pki.Subcommand("revoke", "Shut a holder out.", "covey pki revoke operator alice");
  PkiFlags& revoke_flags = DeclarePki(revoke, RevokeCertificates);
  DeclareHolder(revoke, revoke_flags);
  revoke.Add("--serial", "HEX", revoke_flags.serial, "Only this one of its certificates, as `pki list` shows it.");

  DeclarePki(pki.Subcommand("list", "List every certificate made.", "covey pki list --json"), ListCertificates);
}

}  // namespace covey
