#include "sim/lpc1769/agenda.hpp"

namespace stepbench::sim {

void Agenda::single_out(EventSource& source) {
  if (recent_ != nullptr && recent_ != &source && recent_->due_ == never) {
    recent_->listed_ = false;
    std::erase(sources_, recent_);
  }
  if (!source.listed_) sources_.push_back(&source);
  source.listed_ = true;
  recent_ = &source;

  rest_due_ = never;
  for (EventSource* other : sources_) {
    if (other == recent_ || other->due_ >= rest_due_) continue;
    rest_due_ = other->due_;
    rest_first_ = other;
  }
}

}  // namespace stepbench::sim
