// The part of `Site` that serves the library of saved maps.
#include "server/site/site.h"
#include "shared/status/status.h"

namespace covey {

absl::Status Site::ChangeLibrary(absl::FunctionRef<absl::Status(Coordinator&)> change) {
  COVEY_RETURN_IF_ERROR(store_.health());
  std::unique_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(change(*coordinator_));
  Advance();
  lock.unlock();
  return At("the change is made, but not yet stored", store_.Flush());
}

Catalogue Site::SavedMaps() {
  const std::scoped_lock lock(mutex_);
  return coordinator_->library().List();
}

absl::StatusOr<std::pair<SavedVersion, MapNotes>> Site::ReadSavedMap(const MapName& name) {
  std::unique_lock lock(mutex_);
  COVEY_ASSIGN_OR_RETURN(const MapVersion about, coordinator_->library().Find(name));
  MapNotes notes = coordinator_->library().NotesOf(about.id);
  lock.unlock();
  store_.Flush().IgnoreError();  // If it is this version that cannot be stored, the read says so.
  COVEY_ASSIGN_OR_RETURN(SavedVersion saved, store_.ReadVersion(about));
  return std::pair(std::move(saved), std::move(notes));
}

}  // namespace covey
