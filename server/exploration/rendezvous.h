// Bringing together robots whose maps seem to fit, so that mapping can prove or disprove the fit. One meeting goes on
// at a time: the host stands still, and the guest drives to where the host should be.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/exploration/round.h"
#include "server/fleet/roster.h"
#include "server/mapping/mapper.h"

namespace covey {

class Rendezvous {
 public:
  // Call before each set of rounds, which are for `maps`. Gives the guest a `Duty::visit`, and takes it back once the
  // question is settled.
  void Update(const std::set<MapId>& maps, Roster& roster, Mapper& mapper, std::map<std::string, Duty>& duties);

  bool MustStand(const std::string& robot) const { return meeting_ && !meeting_->over_s && meeting_->host == robot; }
  // From the invitation until mapping has had time to weigh what the two saw.
  bool under_way() const { return meeting_.has_value(); }

 private:
  struct Meeting {
    JoinProposal proposal;
    std::string host;
    std::string guest;
    Visit visit;
    bool set_out = false;
    std::optional<double> over_s;
  };

  std::optional<Meeting> Choose(const std::set<MapId>& maps, const Roster& roster, Mapper& mapper) const;
  bool MayTry(const JoinProposal& proposal) const;
  void Follow(Roster& roster, const Mapper& mapper, Duty& guest);

  std::optional<Meeting> meeting_;
  std::vector<JoinProposal> tried_;
  std::map<std::string, double> excused_until_m_;  // A guest that had no way to its host drives on first.
};

}  // namespace covey
